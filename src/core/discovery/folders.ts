// The rules for going from one folder to the next, which the walk and the direct lookup share.

import type { Dirent, Stats } from 'node:fs';
import { childPath, contains, entriesIn, isFile, isFolder, realPath, stat } from '../../fs/disk';
import { MARKER } from '../model/entry-points';
import { PantryTooLargeError } from '../model/errors';

const MAX_DEPTH = 64;

/** A folder, as reached by one way from the pantry root. */
export interface Folder {
  /** The way to it, `/`-separated; `''` for the root. */
  readonly name: string;
  readonly root: string;
  /** Where to read it: past a link, the real path, since the OS follows only so many in a row. */
  readonly location: string;
  readonly depth: number;
  /** The real path of each folder that the way left through a link. */
  readonly linkHolders: readonly string[];
}

export interface Subfolder {
  readonly name: string;
  readonly link?: { readonly holder: string; readonly target: string };
}

export function rootFolder(root: string): Folder {
  return { name: '', root, location: root, depth: 0, linkHolders: [] };
}

/** Whether a folder of this name can hold ingredients. */
export function isSearched(name: string): boolean {
  return name !== 'node_modules' && !name.startsWith('.');
}

/** What the entry `name` of the folder at `location` is, if it is a folder to search. */
export function asSubfolder(
  location: string,
  name: string,
  kind: Dirent | Stats,
): Subfolder | undefined {
  if (!isSearched(name)) return undefined;
  if (kind.isDirectory()) return { name };
  const link = childPath(location, name);
  if (!kind.isSymbolicLink() || !isFolder(link)) return undefined;
  return { name, link: { holder: realPath(location), target: realPath(link) } };
}

/** Steps into a subfolder, unless it is a link that would lead round to where the way has been. */
export function enter(parent: Folder, { name, link }: Subfolder): Folder | undefined {
  const linkHolders = link ? [...parent.linkHolders, link.holder] : parent.linkHolders;
  if (link && linkHolders.some((holder) => contains(link.target, holder))) return undefined;
  if (parent.depth === MAX_DEPTH) {
    throw new PantryTooLargeError(parent.root, `${MAX_DEPTH} folders deep`);
  }
  return {
    name: parent.depth === 0 ? name : `${parent.name}/${name}`,
    root: parent.root,
    location: link ? link.target : childPath(parent.location, name),
    depth: parent.depth + 1,
    linkHolders,
  };
}

/** Whether an entry named `ingredient.md` counts: a folder or a dangling link marks nothing. */
export function isMarker(location: string, kind: Dirent | Stats | undefined): boolean {
  if (!kind) return false;
  return kind.isSymbolicLink() ? isFile(childPath(location, MARKER)) : kind.isFile();
}

/** The names in a folder, less those of dangling links. */
export function liveNames(location: string, entries: readonly Dirent[]): string[] {
  const names: string[] = [];
  for (const entry of entries) {
    if (!entry.isSymbolicLink() || stat(childPath(location, entry.name))) names.push(entry.name);
  }
  return names;
}

/** An ingredient's folder and each below it, with its entries. Links are not followed. */
export function* foldersWithin(
  top: string,
  topEntries = entriesIn(top),
): Generator<[folder: string, entries: Dirent[]]> {
  const folders = [top];
  for (const folder of folders) {
    const entries = folder === top ? topEntries : entriesIn(folder);
    yield [folder, entries];
    for (const entry of entries) {
      if (entry.isDirectory() && isSearched(entry.name))
        folders.push(childPath(folder, entry.name));
    }
  }
}
