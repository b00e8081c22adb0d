// Finds the folder of a package by its name.

import path from 'node:path';
import {
  ancestorsOf,
  childPath,
  codeOf,
  IS_PNP,
  isFile,
  isFolder,
  pathIn,
  realPath,
} from '../../fs/disk';
import { memoized, type Memo } from '../../fs/memo';
import { enclosingPackage } from '../declarations/manifest';
import type { PantryLocation } from '../discovery/location';
import { PantryDoesNotExistError, PantryNotADirectoryError } from '../model/errors';
import type { Settings } from './config';

type FoundPackage = Pick<PantryLocation, 'folder' | 'isFromImporter'>;

/** The first of `packageLocations` that is a folder. */
export function findPackage(name: string, settings: Settings): FoundPackage | undefined {
  for (const location of packageLocations(name, settings)) {
    if (memoized(settings.memo, isFolder, location.folder)) return location;
  }
  return undefined;
}

/** The error for a package that `findPackage` did not find. */
export function packageNotFound(name: string, settings: Settings): Error {
  const folders = [...packageLocations(name, settings)].map(({ folder }) => folder);
  let hint = `Looked in ${[...new Set(folders)].join(', ')}. Is "${name}" installed?`;
  if (settings.from === undefined) {
    hint += ' If it is in a parent folder, as in a workspace, pass the importing file as `from`.';
  }
  if (folders.length === 0) hint = 'No folder was searched: `pantrySearchPaths` is empty.';
  const file = folders.find(isFile);
  return file
    ? new PantryNotADirectoryError(file, hint)
    : new PantryDoesNotExistError(folders.at(-1) ?? name, hint);
}

/** The folders to try, in order: those that Node would try from `from`, then the search paths. */
export function* packageLocations(name: string, settings: Settings): Generator<FoundPackage> {
  const { packagesFrom: from = settings.from, searchPaths, memo, preserveSymlinks } = settings;
  if (from !== undefined) {
    if (preserveSymlinks) yield* locationsAbove(name, memoized(memo, folderOfImporter, from), memo);
    yield* locationsAbove(name, memoized(memo, realFolderOf, from), memo);
  }
  for (const searchPath of searchPaths) {
    const usesPnp = IS_PNP && path.basename(searchPath) === 'node_modules';
    const installed = usesPnp && pnpFolderOf(name, path.resolve(searchPath, '..'));
    yield { folder: installed || path.resolve(searchPath, name), isFromImporter: false };
  }
}

/** The importer's own package (a self-reference), then each `node_modules` from `start` upward. */
function* locationsAbove(name: string, start: string, memo?: Memo): Generator<FoundPackage> {
  const own = enclosingPackage(start, memo);
  if (own?.name === name) yield { folder: own.folder, isFromImporter: true };
  const installed = IS_PNP && pnpFolderOf(name, start);
  if (installed) yield { folder: installed, isFromImporter: true };
  for (const folder of ancestorsOf(start)) {
    if (path.basename(folder) === 'node_modules') continue;
    yield { folder: pathIn(childPath(folder, 'node_modules'), name), isFromImporter: true };
  }
}

type PnpApi = { resolveToUnqualified(name: string, from: string): string | null };
type PnpModule = { findPnpApi(from: string): PnpApi | null };

/** Yarn Plug'n'Play has no `node_modules`, so ask its API: https://yarnpkg.com/advanced/pnpapi */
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
