import path from 'node:path';
import { packageOfRoot, readManifest, type PackageRoot } from '../declarations/manifest';
import { openPantry, pantryLocationOf, type PantryLocation } from '../discovery/location';
import { memoized, type Memo } from '../../fs/memo';
import { waitFor, type Task } from '../../async/task';
import { badArgument, isThenable } from '../model/arguments';
import { Pantry } from '../model/pantry';
import { getOwn } from '../model/collections';
import type { Settings } from './config';
import { findPackage } from './find-package';

/** A pantry that is loaded already, or one still on disk and whether a cache may keep it. */
export type FoundPantry = Pantry | (PantryLocation & { isLocal: boolean });

export function isLoaded(pantry: Pantry | PantryLocation): pantry is Pantry {
  return 'ingredients' in pantry;
}

export function rootOf(pantry: Pantry | PantryLocation): string {
  return isLoaded(pantry) ? pantry.path : pantry.root;
}

/** The package that a pantry is in. One that is only a folder stands for its own. */
export function packageRootOf(pantry: Pantry | PantryLocation, memo?: Memo): PackageRoot {
  if (isLoaded(pantry)) {
    return packageOfRoot(pantry.path, memo) ?? { folder: pantry.path, manifest: {} };
  }
  return { folder: pantry.folder, manifest: memoized(memo, readManifest, pantry.folder) ?? {} };
}

/** Asks `pantries`, then `from`, then the search paths. */
export function* findPantry(name: string, settings: Settings): Task<FoundPantry | undefined> {
  const given = settings.pantries && getOwn(settings.pantries, name);
  if (given === undefined) {
    const found = findPackage(name, settings);
    return (
      found && { ...pantryLocationOf(name, found.folder, settings.memo), isLocal: found.isLocal }
    );
  }
  if (typeof given === 'string')
    return { ...openPantry(name, path.resolve(given)), isLocal: false };

  const pantry = isThenable(given)
    ? yield* waitFor(given, `\`config.pantries["${name}"]\``)
    : given;
  if (Pantry.isPantry(pantry)) return pantry;
  throw badArgument(`config.pantries["${name}"]`, "a Pantry, a promise of one, or a folder's path");
}
