// The keys and targets that roux generates for an ingredient.

import path from 'node:path';
import type { EntryPointNames } from '../../core/declarations/declarations';
import { CONDITIONS } from '../../core/declarations/exports';
import { pantryRootOf, type PackageRoot } from '../../core/declarations/manifest';
import { entryPointNamesIn, entryPointNamesOf } from '../../core/discovery/location';
import { isStandardKey, shortNamesOf } from '../../core/discovery/short-names';
import { expandName } from '../../core/model/entry-points';
import { presentEntryPoints, type Ingredient } from '../../core/model/ingredient';
import { segmentsBetween, stat } from '../../fs/disk';

/** Describes a package's files as export targets, which are paths that start with `./`. */
export class Layout {
  /** The pantry root, with a trailing `/`. */
  readonly root: string;
  readonly entryPointNames: EntryPointNames;

  constructor(readonly pkg: PackageRoot) {
    const root = path.resolve(pantryRootOf(pkg.folder, pkg.manifest));
    this.root = ['.', ...segmentsBetween(path.resolve(pkg.folder), root), ''].join('/');
    this.entryPointNames = entryPointNamesOf(pkg);
  }

  kindOf(target: string): 'file' | 'folder' | undefined {
    const stats = stat(path.join(this.pkg.folder, target.replace(/\/\*$/, '')));
    return stats && (stats.isDirectory() ? 'folder' : 'file');
  }

  readonly isFile = (target: string): boolean => this.kindOf(target) === 'file';

  /** The folder of an ingredient, with a trailing `/`. */
  folderOf(name: string): string {
    return `${this.root}${name}/`;
  }

  /** The key for a target: its path from the pantry root. */
  keyOf(target: string): string {
    return `./${target.slice(this.root.length)}`;
  }

  /** The file names of the entry points that the ingredient `name` may have. */
  entryPointNamesIn(name: string): EntryPointNames {
    return entryPointNamesIn(name, this.entryPointNames);
  }

  /**
   * A target's path in the ingredient `name`, if an entry point could be there: directly in its
   * folder, or in a subfolder that the declarations name.
   */
  filenameIn(name: string, target: string): string | undefined {
    const folder = this.folderOf(name);
    if (!target.startsWith(folder)) return undefined;
    const filename = target.slice(folder.length);
    if (!filename.includes('/')) return filename;
    const declared = [...this.entryPointNamesIn(name).values()].flat();
    const isDeclared = declared.some((each) => [each, typesOf(each)].includes(filename));
    return isDeclared ? filename : undefined;
  }
}

export type GeneratedTarget = string | Record<string, string>;

type GeneratedKeys = Map<string, GeneratedTarget>;

/** One key for the ingredient itself, with a condition for each language, then its file keys. */
export function generatedKeysOf(ingredient: Ingredient, layout: Layout): GeneratedKeys {
  const folder = layout.folderOf(ingredient.name);
  // Export only the package's own entry points, not those that a caller's predicate matched.
  const names = layout.entryPointNamesIn(ingredient.name);
  const files = new Map(
    presentEntryPoints(ingredient).filter(([key, file]) => names.get(key)?.includes(file)),
  );

  function filenameFor(condition: string, key: string): string | undefined {
    // Bundlers use `style` for a CSS `@import`, which cannot load Sass.
    if (condition === 'style') return [files.get(key), ...files.values()].find(isCss);
    if (files.has(key) || key !== 'types') return files.get(key);
    const types = typesOf(files.get('javaScript'));
    return types && layout.kindOf(folder + types) ? types : undefined;
  }

  const conditions = mapConditions(CONDITIONS, (key, condition) => {
    const file = filenameFor(condition, key);
    return file && folder + file;
  });
  const keys: GeneratedKeys = new Map(conditions && [[`./${ingredient.name}`, conditions]]);

  for (const [key, name] of files) {
    const isFolder = isStandardKey(key)
      ? key === 'assets'
      : layout.kindOf(folder + name) === 'folder';
    const wildcard = isFolder ? '/*' : '';
    const declared = layout.entryPointNames.get(key)![names.get(key)!.indexOf(name)]!;
    const [fullKey, ...shortKeys] = fileKeysOf(ingredient.name, key, declared + wildcard);
    keys.set(fullKey!, folder + name + wildcard);
    for (const each of shortKeys) if (!keys.has(each)) keys.set(each, folder + name);
  }
  return keys;
}

/** Maps the value of each condition, dropping `undefined` ones. Returns nothing if none is left. */
export function mapConditions<From, To>(
  conditions: Iterable<readonly [string, From]>,
  toTarget: (value: From, condition: string) => To | undefined,
): Record<string, To> | undefined {
  const entries = [...conditions].flatMap(([condition, value]) => {
    const target = toTarget(value, condition);
    return target === undefined ? [] : [[condition, target] as const];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/**
 * The "file keys" of an entry point, such as `./button/index.scss` or `./button/assets/*`. A custom
 * one has short keys too: `_mixins.scss` is loaded as `mixins`, and `utils.js` as `utils`.
 */
export function fileKeysOf(ingredient: string, entryPoint: string, declared: string): string[] {
  const file = expandName(declared, path.posix.basename(ingredient));
  const shortNames = file.endsWith('/*') ? [] : shortNamesOf(entryPoint, declared, ingredient);
  return [file, ...shortNames].map((each) => `./${ingredient}/${each}`);
}

/** The file names that roux could write for a condition of the ingredient `name`. */
export function filenamesFor(condition: string, name: string, layout: Layout): readonly string[] {
  const entryPointNames = layout.entryPointNamesIn(name);
  if (condition === 'style') return [...entryPointNames.values()].flat().filter(isCss);
  const declared = entryPointNames.get(CONDITIONS.get(condition)!) ?? [];
  if (condition !== 'types') return declared;
  const scripts = [undefined, ...entryPointNames.get('javaScript')!];
  return [...declared, ...scripts.flatMap((script) => typesOf(script) ?? [])];
}

function isCss(filename: string | undefined): boolean {
  return filename?.endsWith('.css') ?? false;
}

/** The name of the declaration file for a script, such as `index.d.mts` for `index.mjs`. */
export function typesOf(script = 'index.js'): string | undefined {
  const [, stem, format] = /^(.*)\.([cm]?)[jt]sx?$/.exec(script) ?? [];
  return stem && `${stem}.d.${format}ts`;
}
