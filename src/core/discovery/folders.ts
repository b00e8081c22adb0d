// Which folders are searched for ingredients, and how symlinks are followed. The full walk
// (`load-pantry.ts`) and the direct lookup (`resolution/lookup.ts`) share these rules.

import type { Dirent, Stats } from 'node:fs';
import path from 'node:path';
import {
  childPath,
  contains,
  entriesIn,
  isFile,
  lstatExactCase,
  realPath,
  stat,
} from '../../fs/disk';
import { INGREDIENT_FILE } from '../model/entry-points';
import { PantryTooLargeError } from '../model/errors';

const MAX_DEPTH = 64;

/** A folder in a pantry. Through symlinks, one real folder can appear under many names. */
export interface Folder {
  /** The `/`-separated path from the pantry root; `''` for the root itself. */
  readonly name: string;
  readonly root: string;
  /** The path to read. After a symlink it is the real path: the OS limits symlinks per path. */
  readonly location: string;
  readonly depth: number;
  /** The real path of the parent folder of each symlink followed so far, to detect cycles. */
  readonly symlinkParents: readonly string[];
}

interface Subfolder {
  readonly name: string;
  readonly link?: { readonly parent: string; readonly target: string };
}

/** An ingredient's file names, or any other folder's subfolders. Ingredients do not nest. */
export type Listing = { names: string[]; subfolders?: never } | { subfolders: Subfolder[] };

export function rootFolder(root: string): Folder {
  return { name: '', root, location: root, depth: 0, symlinkParents: [] };
}

/** Whether a folder with this name is searched for ingredients. */
export function isSearched(name: string): boolean {
  return name !== 'node_modules' && !name.startsWith('.');
}

/** Describes the entry `name` in `location`, if it is a folder to search. */
function asSubfolder(location: string, name: string, kind?: Dirent | Stats): Subfolder | undefined {
  if (!kind || !isSearched(name)) return undefined;
  if (kind.isDirectory()) return { name };
  const link = childPath(location, name);
  if (!kind.isSymbolicLink() || !stat(link)?.isDirectory()) return undefined;
  return { name, link: { parent: realPath(location), target: realPath(link) } };
}

/**
 * Descends into a subfolder. Returns `undefined` for a symlink that would form a cycle.
 *
 * @throws {PantryTooLargeError} If the subfolder is nested too deeply.
 */
export function enterSubfolder(parent: Folder, { name, link }: Subfolder): Folder | undefined {
  const symlinkParents = link ? [...parent.symlinkParents, link.parent] : parent.symlinkParents;
  if (link && symlinkParents.some((each) => contains(link.target, each))) return undefined;
  if (parent.depth === MAX_DEPTH) {
    throw new PantryTooLargeError(parent.root, `${MAX_DEPTH} folders deep`);
  }
  return {
    name: parent.depth === 0 ? name : `${parent.name}/${name}`,
    root: parent.root,
    location: link ? link.target : childPath(parent.location, name),
    depth: parent.depth + 1,
    symlinkParents,
  };
}

/** Follows `segments` down from the pantry root, and stops at the first ingredient. */
export function findIngredientFolder(
  root: string,
  segments: readonly string[],
): Folder | undefined {
  let folder: Folder | undefined = rootFolder(root);
  while (
    folder &&
    !isIngredientFile(folder.location, lstatExactCase(folder.location, INGREDIENT_FILE))
  ) {
    const name: string | undefined = segments[folder.depth];
    if (!name || name.includes(path.sep)) return undefined;
    const subfolder = asSubfolder(folder.location, name, lstatExactCase(folder.location, name));
    folder = subfolder && enterSubfolder(folder, subfolder);
  }
  return folder;
}

/** Whether an `ingredient.md` entry is a file, or a symlink to one. */
export function isIngredientFile(location: string, kind: Dirent | Stats | undefined): boolean {
  return kind?.isSymbolicLink() ? isFile(childPath(location, INGREDIENT_FILE)) : !!kind?.isFile();
}

export function toListing(location: string, entries: readonly Dirent[]): Listing {
  const docsFile = entries.find((entry) => entry.name === INGREDIENT_FILE);
  if (isIngredientFile(location, docsFile)) return { names: existingNames(location, entries) };
  const subfolders = entries.map((entry) => asSubfolder(location, entry.name, entry));
  return { subfolders: subfolders.filter((subfolder) => !!subfolder) };
}

/** The names of the entries, without broken symlinks. */
export function existingNames(location: string, entries: readonly Dirent[]): string[] {
  const names: string[] = [];
  for (const entry of entries) {
    if (!entry.isSymbolicLink() || stat(childPath(location, entry.name))) names.push(entry.name);
  }
  return names;
}

/** Yields `top` and each searched folder below it, with its entries. Symlinks are not followed. */
export function* foldersWithin(
  top: string,
  topEntries = entriesIn(top),
): Generator<[folder: string, entries: Dirent[]]> {
  const folders = [top];
  for (const folder of folders) {
    const entries = folder === top ? topEntries : entriesIn(folder);
    yield [folder, entries];
    for (const entry of entries) {
      if (!entry.isDirectory() || !isSearched(entry.name)) continue;
      folders.push(childPath(folder, entry.name));
    }
  }
}
