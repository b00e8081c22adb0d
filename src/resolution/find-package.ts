import path from 'node:path';
import { folderOf } from '../discovery/place';
import { enclosingPackage } from '../declarations/manifest';
import { childPath, isFile, isFolder, lstat, realPath, upwardFrom } from '../io/disk';
import { recall } from '../io/memo';
import { PantryDoesNotExistError, PantryNotADirectoryError } from '../model/errors';
import type { Settings } from './config';

export interface FoundPackage {
  folder: string;
  /** Found by way of `from`: to another importer, the name may mean another copy. */
  isLocal: boolean;
}

/** Looks from `from` as Node would, then in the search paths. The first folder wins. */
export function findPackage(name: string, settings: Settings): FoundPackage | undefined {
  for (const place of placesFor(name, settings)) {
    if (recall(settings.memo, isFolder, place.folder)) return place;
  }
  return undefined;
}

/** Why `findPackage` found nothing. */
export function packageNotFound(name: string, settings: Settings): Error {
  const folders = [...placesFor(name, settings)].map(({ folder }) => folder);
  const hint =
    folders.length > 0
      ? `Looked in ${[...new Set(folders)].join(', ')}. Is "${name}" installed?`
      : 'There was nowhere to look: `pantrySearchPaths` is empty.';
  const file = folders.find(isFile);
  return file
    ? new PantryNotADirectoryError(file, hint)
    : new PantryDoesNotExistError(folders.at(-1) ?? name, hint);
}

export function* placesFor(
  name: string,
  { from, searchPaths, memo }: Settings,
): Generator<FoundPackage> {
  if (from !== undefined) {
    const start = recall(memo, realFolderOf, from);
    const own = enclosingPackage(start, memo);
    if (own?.name === name) yield { folder: own.folder, isLocal: true };
    for (const folder of upwardFrom(start)) {
      if (path.basename(folder) === 'node_modules') continue;
      yield { folder: folderOf(childPath(folder, 'node_modules'), name), isLocal: true };
    }
  }
  for (const searchPath of searchPaths) {
    yield { folder: path.resolve(searchPath, name), isLocal: false };
  }
}

function realFolderOf(importer: string): string {
  const real = realPath(path.resolve(importer));
  return lstat(real)?.isFile() ? path.dirname(real) : real;
}
