import path from 'node:path';
import { declaredEntryPoints, type EntryPointNames } from '../declarations/declarations';
import { pantryRootOf, readManifest, type PackageRoot } from '../declarations/manifest';
import { childPath, stat } from '../../fs/disk';
import { memoized, type Memo } from '../../fs/memo';
import { DEFAULT_ENTRY_POINTS } from '../model/entry-points';
import { PantryDoesNotExistError, PantryNotADirectoryError } from '../model/errors';

/** A pantry that has been found on disk, but not read. */
export interface PantryLocation {
  name: string;
  root: string;
  /** The package's folder. */
  folder: string;
  /** What the package declares. The defaults are not among them. */
  entryPoints: EntryPointNames;
}

/** The pantry in the package at `folder`, which has to exist. */
export function openPantry(name: string, folder: string): PantryLocation {
  const stats = stat(folder);
  if (!stats) throw new PantryDoesNotExistError(folder);
  if (!stats.isDirectory()) throw new PantryNotADirectoryError(folder);
  return pantryLocationOf(name, folder);
}

/** The pantry in a folder that is known to be there. */
export function pantryLocationOf(name: string, folder: string, memo?: Memo): PantryLocation {
  return { name, folder, ...memoized(memo, layoutOf, folder) };
}

function layoutOf(folder: string): Pick<PantryLocation, 'root' | 'entryPoints'> {
  const manifest = readManifest(folder) ?? {};
  return {
    root: pantryRootOf(folder, manifest),
    entryPoints: declaredEntryPoints({ folder, manifest }),
  };
}

/** The file names of every entry point of a package's ingredients: declared, or else the default. */
export function entryPointNamesOf(home: PackageRoot | undefined): EntryPointNames {
  const defaults = Object.entries(DEFAULT_ENTRY_POINTS).map(
    ([key, name]) => [key, [name]] as const,
  );
  return new Map<string, readonly string[]>([...defaults, ...declaredEntryPoints(home)]);
}

/** The folder that a `/`-separated name stands for, with links left as they are. */
export function folderOf(root: string, name: string): string {
  if (name === '') return root;
  return childPath(root, path.sep === '/' ? name : name.replaceAll('/', path.sep));
}
