// Resolves a bare specifier that is not an ingredient path, and works out what is missing if that fails.

import path from 'node:path';
import type { Task } from '../../async/task';
import { MANIFEST, readManifest, type Manifest } from '../../core/declarations/manifest';
import type { PantryLocation } from '../../core/discovery/location';
import { isObject } from '../../core/model/arguments';
import { splitRequest } from '../../core/model/ingredient-path';
import type { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { findPantry, isLoaded, packageRootOf, rootOf } from '../../core/resolution/find-pantry';
import { ingredientNames } from '../../core/resolution/lookup';
import { childPath, nearestFolderWith, realPath } from '../../fs/disk';
import { memoized, memoizedRealPath, type Memo } from '../../fs/memo';
import type { FileFinder, Found, Request, Resolver } from '../../languages/resolver';
import type { NotFound } from './link';

/** With no file and no `miss`, roux cannot tell whether the specifier is wrong. */
export interface FoundInPackages extends Found {
  /** The specifier is the package's name, followed by the file's path in the package. */
  isByPath?: boolean;
  miss?: NotFound;
}

export function* resolveInPackages(
  request: Request,
  resolver: Resolver,
  finder: FileFinder,
  settings: Settings,
): Task<FoundInPackages> {
  const { memo } = finder;
  const { packageName, segments } = splitRequest(request.path);
  const subpath = segments.join('/');
  const beside = path.resolve(request.importer, '..', request.path);

  let found = resolver.resolveBare?.(request, finder) ?? { files: [] };
  if (found.isIgnored) return found;
  if (request.path.startsWith('#') && resolver.resolveBare) {
    const isMissing = found.files.length === 0 && hasImports(request.importer, memo);
    return isMissing ? { ...found, miss: { kind: 'imports', base: beside } } : found;
  }

  const noPackage = { kind: 'package', name: packageName, base: beside } as const;
  const pantry = packageName === '' ? undefined : yield* findPantry(packageName, settings);
  if (!pantry) return found.files.length > 0 ? found : { ...found, miss: noPackage };
  if (!resolver.resolveInPackage) {
    return { ...found, miss: missingIngredient(pantry, subpath, memo) ?? noPackage };
  }

  const packageRoot = packageRootOf(pantry, memo);
  const { folder, manifest } = packageRoot;
  if (found.files.length === 0) {
    const inside = resolver.resolveInPackage(request, packageRoot, finder);
    const consulted = [found, inside].flatMap((each) => each.consulted ?? []);
    found = { ...inside, error: found.error, consulted };
  }

  const mayBePath = subpath !== '' && !isExported(subpath, manifest);
  if (!mayBePath) return found;
  if (found.files[0]) {
    const written = path.join(memoized(memo, realPath, folder), subpath);
    return { ...found, isByPath: isCompletionOf(written, memoizedRealPath(memo, found.files[0])) };
  }
  const base = realPath(path.join(folder, subpath));
  const noSubpath =
    memoized(memo, readManifest, folder) && ({ kind: 'subpath', name: packageName, base } as const);
  return { ...found, miss: missingIngredient(pantry, subpath, memo) ?? noSubpath };
}

/** Returns `undefined` for a package that has no ingredients. */
function missingIngredient(
  pantry: Pantry | PantryLocation,
  name: string,
  memo: Memo,
): NotFound | undefined {
  if (name === '' || memoizedIngredientNames(pantry, memo).length === 0) return undefined;
  return { kind: 'ingredient', pantry, name, base: realPath(path.join(rootOf(pantry), name)) };
}

/** Whether `file` is the path `written`, apart from an extension, an underscore or an `index`. */
function isCompletionOf(written: string, file: string): boolean {
  const stemOf = (each: string): string =>
    path.join(path.dirname(each), path.parse(each).name.replace(/^_/, ''));
  return [written, stemOf(written), childPath(written, 'index')].includes(stemOf(file));
}

/** Without `imports`, a `#` specifier can only be a bundler's alias. */
function hasImports(file: string, memo: Memo): boolean {
  const folder = nearestFolderWith(MANIFEST, path.dirname(file));
  return folder !== undefined && isObject(memoized(memo, readManifest, folder)?.imports);
}

/** Whether `exports` maps the subpath. A bare `./*` says nothing about what exists. */
function isExported(subpath: string, { exports }: Manifest): boolean {
  return Object.keys(isObject(exports) ? exports : {}).some((key) => {
    const [before = '', after] = key.slice('./'.length).split('*');
    return after === undefined ? subpath === before : before !== '' && subpath.startsWith(before);
  });
}

export function memoizedIngredientNames(pantry: Pantry | PantryLocation, memo: Memo): string[] {
  const names = memo.tableOf<string[]>(ingredientNames);
  const key = `${isLoaded(pantry)}\0${rootOf(pantry)}`;
  if (!names.has(key)) names.set(key, ingredientNames(pantry));
  return names.get(key)!;
}
