import path from 'node:path';
import { waitFor, type Task } from '../../async/task';
import { memoized, type Memo } from '../../fs/memo';
import { packageOfRoot, readManifest, type PackageRoot } from '../declarations/manifest';
import { openPantry, pantryLocationOf, type PantryLocation } from '../discovery/location';
import { badArgument, isThenable } from '../model/arguments';
import { getOwn } from '../model/collections';
import { Pantry } from '../model/pantry';
import type { Settings } from './config';
import { findPackage } from './find-package';

/** A loaded pantry, or the location of one on disk. */
export type FoundPantry = Pantry | PantryLocation;

export function isLoaded(pantry: FoundPantry): pantry is Pantry {
  return 'ingredients' in pantry;
}

export function rootOf(pantry: FoundPantry): string {
  return isLoaded(pantry) ? pantry.path : pantry.root;
}

/** The package that contains a pantry, or else the pantry's folder with an empty manifest. */
export function packageRootOf(pantry: FoundPantry, memo?: Memo): PackageRoot {
  if (isLoaded(pantry)) {
    return packageOfRoot(pantry.path, memo) ?? { folder: pantry.path, manifest: {} };
  }
  return { folder: pantry.folder, manifest: memoized(memo, readManifest, pantry.folder) ?? {} };
}

/** Finds a pantry by name: first in the `pantries` cache, then on disk. */
export function* findPantry(name: string, settings: Settings): Task<FoundPantry | undefined> {
  const cached = settings.pantries && getOwn(settings.pantries, name);
  if (cached === undefined) {
    const found = findPackage(name, settings);
    if (!found) return undefined;
    return {
      ...pantryLocationOf(name, found.folder, settings.memo),
      isFromImporter: found.isFromImporter,
    };
  }
  if (typeof cached === 'string') return openPantry(name, path.resolve(cached));

  const pantry = isThenable(cached)
    ? yield* waitFor(cached, `\`config.pantries["${name}"]\``)
    : cached;
  if (Pantry.isPantry(pantry)) return pantry;
  throw badArgument(`config.pantries["${name}"]`, "a Pantry, a promise of one, or a folder's path");
}
