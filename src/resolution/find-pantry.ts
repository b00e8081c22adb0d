import path from 'node:path';
import { packageOfRoot, readManifest, type PantryHome } from '../declarations/manifest';
import { openPantry, placeOf, type PantryPlace } from '../discovery/place';
import { recall, type Memo } from '../io/memo';
import { waitFor, type Task } from '../io/task';
import { badArgument, isThenable } from '../model/arguments';
import { Pantry } from '../model/pantry';
import { getOwn } from '../model/records';
import type { Settings } from './config';
import { findPackage } from './find-package';

/** A pantry that is loaded already, or one still on disk and whether a cache may keep it. */
export type FoundPantry = Pantry | (PantryPlace & { isLocal: boolean });

export function isLoaded(pantry: Pantry | PantryPlace): pantry is Pantry {
  return 'ingredients' in pantry;
}

export function rootOf(pantry: Pantry | PantryPlace): string {
  return isLoaded(pantry) ? pantry.path : pantry.root;
}

/** The package that a pantry is in. One that is only a folder stands for its own. */
export function homeOf(pantry: Pantry | PantryPlace, memo?: Memo): PantryHome {
  if (isLoaded(pantry)) {
    return packageOfRoot(pantry.path, memo) ?? { folder: pantry.path, manifest: {} };
  }
  return { folder: pantry.folder, manifest: recall(memo, readManifest, pantry.folder) ?? {} };
}

/** Asks `pantries`, then `from`, then the search paths. */
export function* findPantry(name: string, settings: Settings): Task<FoundPantry | undefined> {
  const given = settings.pantries && getOwn(settings.pantries, name);
  if (given === undefined) {
    const found = findPackage(name, settings);
    return found && { ...placeOf(name, found.folder, settings.memo), isLocal: found.isLocal };
  }
  if (typeof given === 'string')
    return { ...openPantry(name, path.resolve(given)), isLocal: false };

  const pantry = isThenable(given)
    ? yield* waitFor(given, `\`config.pantries["${name}"]\``)
    : given;
  if (Pantry.isPantry(pantry)) return pantry;
  throw badArgument(`config.pantries["${name}"]`, "a Pantry, a promise of one, or a folder's path");
}
