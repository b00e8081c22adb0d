import path from 'node:path';
import { folderOf } from '../discovery/location';
import { enclosingPackage } from '../declarations/manifest';
import { childPath, codeOf, IS_PNP, isFile, isFolder, realPath, upwardFrom } from '../../fs/disk';
import { memoized, type Memo } from '../../fs/memo';
import { PantryDoesNotExistError, PantryNotADirectoryError } from '../model/errors';
import type { Settings } from './config';

export interface FoundPackage {
  folder: string;
  /** Found by way of `from`: to another importer, the name may mean another copy. */
  isLocal: boolean;
}

/** Looks from `from` as Node would, then in the search paths. The first folder wins. */
export function findPackage(name: string, settings: Settings): FoundPackage | undefined {
  for (const place of packageLocations(name, settings)) {
    if (memoized(settings.memo, isFolder, place.folder)) return place;
  }
  return undefined;
}

/** Why `findPackage` found nothing. */
export function packageNotFound(name: string, settings: Settings): Error {
  const folders = [...packageLocations(name, settings)].map(({ folder }) => folder);
  const advice =
    settings.from === undefined
      ? ' If it is higher up, as in a workspace, pass the importing file as `from`.'
      : '';
  const hint =
    folders.length > 0
      ? `Looked in ${[...new Set(folders)].join(', ')}. Is "${name}" installed?${advice}`
      : 'There was nowhere to look: `pantrySearchPaths` is empty.';
  const file = folders.find(isFile);
  return file
    ? new PantryNotADirectoryError(file, hint)
    : new PantryDoesNotExistError(folders.at(-1) ?? name, hint);
}

export function* packageLocations(name: string, settings: Settings): Generator<FoundPackage> {
  const { packagesFrom: from = settings.from, searchPaths, memo, keepsLinks } = settings;
  if (from !== undefined) {
    if (keepsLinks) yield* locationsAbove(name, memoized(memo, folderOfImporter, from), memo);
    yield* locationsAbove(name, memoized(memo, realFolderOf, from), memo);
  }
  for (const searchPath of searchPaths) {
    const standsForInstalled = IS_PNP && path.basename(searchPath) === 'node_modules';
    const installed = standsForInstalled && pnpFolderOf(name, path.resolve(searchPath, '..'));
    yield { folder: installed || path.resolve(searchPath, name), isLocal: false };
  }
}

function* locationsAbove(name: string, start: string, memo?: Memo): Generator<FoundPackage> {
  const own = enclosingPackage(start, memo);
  if (own?.name === name) yield { folder: own.folder, isLocal: true };
  const installed = IS_PNP && pnpFolderOf(name, start);
  if (installed) yield { folder: installed, isLocal: true };
  for (const folder of upwardFrom(start)) {
    if (path.basename(folder) === 'node_modules') continue;
    yield { folder: folderOf(childPath(folder, 'node_modules'), name), isLocal: true };
  }
}

interface PnpModule {
  findPnpApi(
    from: string,
  ): { resolveToUnqualified(name: string, from: string): string | null } | null;
}

/** Yarn's Plug'n'Play has no `node_modules`: it keeps a table of who may use which package. */
function pnpFolderOf(name: string, start: string): string | undefined {
  const issuer = childPath(start, '');
  const api = (require('node:module') as PnpModule).findPnpApi(issuer);
  try {
    const folder = api?.resolveToUnqualified(`${name}/`, issuer);
    return folder ? path.resolve(folder) : undefined;
  } catch (error) {
    if (codeOf(error) === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}

function realFolderOf(importer: string): string {
  return folderOfImporter(realPath(path.resolve(importer)));
}

function folderOfImporter(importer: string): string {
  const file = path.resolve(importer);
  return isFile(file) ? path.dirname(file) : file;
}
