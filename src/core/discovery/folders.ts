// Which folders are searched for ingredients, and how symlinks are followed. The full walk
// (`load-pantry.ts`) and the direct lookup (`resolution/lookup.ts`) share these rules, so they
// always agree.

import type { Dirent, Stats } from 'node:fs';
import { childPath, contains, entriesIn, isFile, isFolder, realPath, stat } from '../../fs/disk';
import { MARKER } from '../model/entry-points';
import { PantryTooLargeError } from '../model/errors';

const MAX_DEPTH = 64;

/** A folder in a pantry. Through symlinks, one real folder can appear under many names. */
export interface Folder {
  /** The `/`-separated path from the pantry root; `''` for the root itself. */
  readonly name: string;
  readonly root: string;
  /**
   * The path to read. After a symlink it is the real path, because the OS limits how many symlinks
   * one path may contain.
   */
  readonly location: string;
  readonly depth: number;
  /** The real path of the parent folder of each symlink followed so far, to detect cycles. */
  readonly symlinkParents: readonly string[];
}

export interface Subfolder {
  readonly name: string;
  readonly link?: { readonly parent: string; readonly target: string };
}

export function rootFolder(root: string): Folder {
  return { name: '', root, location: root, depth: 0, symlinkParents: [] };
}

/** Whether a folder with this name is searched for ingredients. */
export function isSearched(name: string): boolean {
  return name !== 'node_modules' && !name.startsWith('.');
}

/** Describes the entry `name` in `location`, if it is a folder to search. */
export function asSubfolder(
  location: string,
  name: string,
  kind: Dirent | Stats,
): Subfolder | undefined {
  if (!isSearched(name)) return undefined;
  if (kind.isDirectory()) return { name };
  const link = childPath(location, name);
  if (!kind.isSymbolicLink() || !isFolder(link)) return undefined;
  return { name, link: { parent: realPath(location), target: realPath(link) } };
}

/**
 * Descends into a subfolder. Returns `undefined` for a symlink that would form a cycle.
 *
 * @throws {PantryTooLargeError} If the subfolder is nested too deeply.
 */
export function enter(parent: Folder, { name, link }: Subfolder): Folder | undefined {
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

/** Whether an `ingredient.md` entry is a file, or a symlink to one. */
export function isMarker(location: string, kind: Dirent | Stats | undefined): boolean {
  if (!kind) return false;
  return kind.isSymbolicLink() ? isFile(childPath(location, MARKER)) : kind.isFile();
}

/** The names of the entries, without broken symlinks. */
export function liveNames(location: string, entries: readonly Dirent[]): string[] {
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
      if (entry.isDirectory() && isSearched(entry.name)) {
        folders.push(childPath(folder, entry.name));
      }
    }
  }
}
