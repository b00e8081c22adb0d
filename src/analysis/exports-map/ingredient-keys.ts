// The keys that one ingredient should have.

import path from 'node:path';
import { CONDITIONS } from '../../core/declarations/exports';
import { DEFAULT_ENTRY_POINTS } from '../../core/model/entry-points';
import { presentEntryPoints, type Ingredient } from '../../core/model/ingredient';
import type { Layout } from './layout';

export type OwnTarget = string | Record<string, string>;

export function keysOf(ingredient: Ingredient, layout: Layout): Map<string, OwnTarget> {
  const [subpath, folder] = [`./${ingredient.name}`, layout.folderOf(ingredient.name)];
  // What a caller's predicate picked is not the package's to publish.
  const files = new Map(
    presentEntryPoints(ingredient).filter(([key, file]) =>
      layout.entryPointNames.get(key)?.includes(file),
    ),
  );
  const keys = new Map<string, OwnTarget>();

  function filenameFor(condition: string, key: string): string | undefined {
    // A bundler follows `style` for a CSS `@import`, which cannot load Sass.
    if (condition === 'style') return [files.get(key), ...files.values()].find(isCss);
    if (files.has(key) || key !== 'types') return files.get(key);
    const types = typesOf(files.get('javaScript'));
    return types && layout.kindOf(folder + types) ? types : undefined;
  }

  const conditions = [...CONDITIONS].flatMap(([condition, key]): [string, string][] => {
    const file = filenameFor(condition, key);
    return file ? [[condition, folder + file]] : [];
  });
  if (conditions.length > 0) keys.set(subpath, Object.fromEntries(conditions));

  for (const [key, file] of files) {
    const isFolder = isDefault(key) ? key === 'assets' : layout.kindOf(folder + file) === 'folder';
    for (const [each, target] of fileKeysOf(ingredient.name, key, file, isFolder, layout)) {
      if (!keys.has(each) || each === layout.keyOf(target)) keys.set(each, target);
    }
  }
  return keys;
}

/** The keys that lead straight to one entry point, each with its target. */
export function fileKeysOf(
  name: string,
  entryPoint: string,
  filename: string,
  isFolder: boolean,
  layout: Layout,
): [key: string, target: string][] {
  const target = layout.folderOf(name) + filename;
  if (isFolder) return [[`./${name}/${filename}/*`, `${target}/*`]];
  const short = shortNameOf(filename);
  const names = isDefault(entryPoint) || short === 'index' ? [filename] : [filename, short];
  return names.map((each) => [`./${name}/${each}`, target]);
}

/** The file names that roux may write under a condition, by the pantry's declarations. */
export function filenamesFor(condition: string, { entryPointNames }: Layout): readonly string[] {
  if (condition === 'style') return [...entryPointNames.values()].flat().filter(isCss);
  const declared = entryPointNames.get(CONDITIONS.get(condition)!) ?? [];
  if (condition !== 'types') return declared;
  const scripts = [undefined, ...entryPointNames.get('javaScript')!];
  return [...declared, ...scripts.flatMap((script) => typesOf(script) ?? [])];
}

function isDefault(entryPoint: string): boolean {
  return Object.hasOwn(DEFAULT_ENTRY_POINTS, entryPoint);
}

function isCss(filename: string | undefined): boolean {
  return filename?.endsWith('.css') ?? false;
}

/** A script in TypeScript needs no `types`: the compiler follows `default` to it. */
function typesOf(script = 'index.js'): string | undefined {
  const [, stem, format] = /^(.*)\.([cm]?)[jt]sx?$/.exec(script) ?? [];
  return stem && `${stem}.d.${format}ts`;
}

/** `_mixins.scss` is loaded as `mixins`, and `utils.js` as `utils`. */
function shortNameOf(file: string): string {
  const { name, ext } = path.posix.parse(file);
  return /^\.s[ac]ss$/.test(ext) ? name.replace(/^_/, '') : name;
}
