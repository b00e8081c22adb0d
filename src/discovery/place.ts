import path from 'node:path';
import { childPath, stat } from '../io/disk';
import { PantryDoesNotExistError, PantryNotADirectoryError } from '../model/errors';
import { pantryRootOf } from '../declarations/manifest';

/** A pantry that has been found on disk, but not read. */
export interface PantryPlace {
  name: string;
  root: string;
}

/** The pantry in the package at `folder`, which has to exist. */
export function openPantry(name: string, folder: string): PantryPlace {
  const stats = stat(folder);
  if (!stats) throw new PantryDoesNotExistError(folder);
  if (!stats.isDirectory()) throw new PantryNotADirectoryError(folder);
  return { name, root: pantryRootOf(folder) };
}

/** The folder that a `/`-separated name stands for, with links left as they are. */
export function folderOf(root: string, name: string): string {
  if (name === '') return root;
  return childPath(root, path.sep === '/' ? name : name.replaceAll('/', path.sep));
}
