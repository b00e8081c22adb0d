import path from 'node:path';
import { stat } from '../../fs/disk';
import { memoized, type Memo } from '../../fs/memo';
import { declaredEntryPoints, type EntryPointNames } from '../declarations/declarations';
import { pantryRootOf, readManifest, type PackageRoot } from '../declarations/manifest';
import { DEFAULT_ENTRY_POINTS, expandName } from '../model/entry-points';
import { PantryDoesNotExistError, PantryNotADirectoryError } from '../model/errors';

export const DEFAULT_NAMES: EntryPointNames = new Map(
  Object.entries(DEFAULT_ENTRY_POINTS).map(([key, filename]) => [key, [filename]]),
);

/** A pantry that has been found on disk. Its ingredients have not been read yet. */
export interface PantryLocation {
  name: string;
  /** The pantry root, which ingredient names are relative to. */
  root: string;
  /** The folder of the pantry's package. */
  folder: string;
  entryPointNames: EntryPointNames;
  /** Found through `config.from`. Another importer may get another copy, so it is not cached. */
  isFromImporter: boolean;
}

/** Locates the pantry in the package at `folder`. Throws if `folder` is missing or is a file. */
export function openPantry(name: string, folder: string): PantryLocation {
  const stats = stat(folder);
  if (!stats) throw new PantryDoesNotExistError(folder);
  if (!stats.isDirectory()) throw new PantryNotADirectoryError(folder);
  return pantryLocationOf(name, folder);
}

/** Like `openPantry`, for a folder that is known to exist. */
export function pantryLocationOf(name: string, folder: string, memo?: Memo): PantryLocation {
  const { root, entryPointNames } = memoized(memo, readLayout, folder);
  return { name, folder, root, entryPointNames, isFromImporter: false };
}

function readLayout(folder: string): Pick<PantryLocation, 'root' | 'entryPointNames'> {
  const manifest = readManifest(folder) ?? {};
  return {
    root: pantryRootOf(folder, manifest),
    entryPointNames: entryPointNamesOf({ folder, manifest }),
  };
}

/**
 * The accepted file names for each entry point of a package's ingredients: those it declares, or
 * else the defaults. This is the only source of these names. They may have `{name}`.
 */
export function entryPointNamesOf(pkg: PackageRoot | undefined): EntryPointNames {
  const declared = declaredEntryPoints(pkg);
  if (declared.size === 0) return DEFAULT_NAMES;
  const names = new Map(DEFAULT_NAMES);
  declared.forEach((filenames, key) => names.set(key, filenames));
  return names;
}

/** The same names for the ingredient in `folder`, with `{name}` filled in. */
export function entryPointNamesIn(folder: string, names: EntryPointNames): EntryPointNames {
  if (names === DEFAULT_NAMES) return names;
  const folderName = path.basename(folder);
  return new Map(
    Array.from(names, ([key, each]) => [key, each.map((name) => expandName(name, folderName))]),
  );
}
