// Follows a request that is no path and names no ingredient.

import { isBuiltin } from 'node:module';
import path from 'node:path';
import {
  MANIFEST,
  packageOfRoot,
  readManifest,
  type Manifest,
} from '../../core/declarations/manifest';
import type { PantryLocation } from '../../core/discovery/location';
import { childPath, nearestFolderWith, realPath } from '../../fs/disk';
import { memoized, type Memo } from '../../fs/memo';
import type { Task } from '../../async/task';
import { isObject } from '../../core/model/arguments';
import { splitRequest } from '../../core/model/ingredient-path';
import type { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { findPantry, isLoaded, rootOf } from '../../core/resolution/find-pantry';
import { ingredientNames } from '../../core/resolution/lookup';
import { isModule, isSassLoad } from './candidates';
import type { FileFinder, Found } from './file-finder';
import type { Miss } from './link';
import type { Wanted } from './requests';

export interface FoundInPackage extends Found {
  /** The name is the package's, and then the way to the file from its folder. */
  isFilePath?: boolean;
  miss?: Miss;
}

export function* lookInPackage(
  wanted: Wanted,
  finder: FileFinder,
  settings: Settings,
): Task<FoundInPackage> {
  const { name, from, reference } = wanted;
  const isScript = isModule(reference.kind);
  // A template has no resolver of its own to go on with.
  const isTemplate = reference.kind === 'partial' || reference.kind === 'asset';
  const { packageName, segments } = splitRequest(name);
  const way = segments.join('/');
  const beside = path.resolve(from, '..', name);

  // Sass has no resolver but for `pkg:`, where a bundler has one for CSS.
  const isMapped = !isTemplate && (name.startsWith('#') || !isSassLoad(reference.kind));
  let found: Found = { files: [] };
  if (isScript) found = finder.module(name, reference, from);
  else if (isMapped) found = finder.mappedStyle(name, reference.kind, path.dirname(from));
  if (isScript && (found.isEmptied || isBuiltin(name))) return found;
  if (name.startsWith('#') && !isTemplate) {
    const isMissing = found.files.length === 0 && hasImports(from, settings.memo);
    return isMissing ? { ...found, miss: { kind: 'imports', base: beside } } : found;
  }

  const noPackage = { kind: 'package', name: packageName, base: beside } as const;
  const pantry = packageName === '' ? undefined : yield* findPantry(packageName, settings);
  if (!pantry) return found.files.length > 0 ? found : { ...found, miss: noPackage };

  const root = rootOf(pantry);
  const folder = isLoaded(pantry)
    ? (packageOfRoot(root, settings.memo)?.folder ?? root)
    : pantry.folder;
  const manifest = memoized(settings.memo, readManifest, folder);
  if (found.files.length === 0 && !isTemplate) {
    const inside = lookInFolder(wanted, folder, manifest, finder);
    found = {
      ...inside,
      fault: found.fault,
      consulted: [found, inside].flatMap((each) => each.consulted ?? []),
    };
  }
  const [file] = found.files;
  if (file) {
    const written = path.join(memoized(settings.memo, realPath, folder), way);
    const isFilePath = way !== '' && !isExported(way, manifest) && isSpeltBy(file, written);
    return { ...found, isFilePath };
  }

  if (!isTemplate && (way === '' || isExported(way, manifest))) return found;
  if (way !== '' && memoizedIngredientNames(pantry, settings.memo).length > 0) {
    const base = realPath(path.join(root, way));
    return { ...found, miss: { kind: 'ingredient', pantry, name: way, base } };
  }
  if (isTemplate) return { ...found, miss: noPackage };
  const base = realPath(path.join(folder, way));
  return manifest ? { ...found, miss: { kind: 'subpath', name: packageName, base } } : found;
}

/** In a package that is known by its folder, and need not be installed. */
function lookInFolder(
  { name, from, reference, isPackageUrl }: Wanted,
  folder: string,
  manifest: Manifest | undefined,
  finder: FileFinder,
): Found {
  const { kind } = reference;
  const way = splitRequest(name).segments.join('/');
  const hasExports = manifest?.exports !== undefined;
  if (isModule(kind)) {
    return finder.module(hasExports ? name : `./${way}`, reference, from, folder);
  }
  // Sass takes a package for a load path, and bundlers go by its `exports`.
  const byPath = (): Found => finder.at(path.join(folder, way), kind);
  const byManifest = (): Found =>
    hasExports || way === ''
      ? finder.mappedStyle(hasExports ? name : './', kind, folder)
      : { files: [] };
  const isPathFirst = isSassLoad(kind) && !isPackageUrl && way !== '';
  const first = isPathFirst ? byPath() : byManifest();
  return first.files.length > 0 ? first : isPathFirst ? byManifest() : byPath();
}

/** Whether `file` is the path `written`, but for an extension, an underscore or an `index`. */
function isSpeltBy(file: string, written: string): boolean {
  const stemOf = (each: string): string =>
    path.join(path.dirname(each), path.parse(each).name.replace(/^_/, ''));
  return [written, stemOf(written), childPath(written, 'index')].includes(stemOf(file));
}

/** Without `imports`, a `#` name can only be a bundler's alias. */
function hasImports(file: string, memo: Memo | undefined): boolean {
  const folder = nearestFolderWith(MANIFEST, path.dirname(file));
  return folder !== undefined && isObject(memoized(memo, readManifest, folder)?.imports);
}

/** Whether `exports` maps the subpath. A bare `./*` says nothing about what exists. */
function isExported(way: string, manifest: Manifest | undefined): boolean {
  return Object.keys(isObject(manifest?.exports) ? manifest.exports : {}).some((key) => {
    const [before = '', after] = key.slice('./'.length).split('*');
    return after === undefined ? way === before : before !== '' && way.startsWith(before);
  });
}

export function memoizedIngredientNames(pantry: Pantry | PantryLocation, memo?: Memo): string[] {
  const names = memo?.tableOf<string[]>(ingredientNames) ?? new Map<string, string[]>();
  const key = `${isLoaded(pantry)}\0${rootOf(pantry)}`;
  if (!names.has(key)) names.set(key, ingredientNames(pantry));
  return names.get(key)!;
}
