import type { Dirent, Stats } from 'node:fs';
import path from 'node:path';
import { childPath, codeOf, entriesIn, isFolder, realPath, stat } from '../../fs/disk';
import { memoized, type Memo } from '../../fs/memo';

type Entry = Dirent | Stats;

/**
 * Tells what is at a path from one listing of its folder. A resolver tries many names in a folder,
 * and a listing has each in its exact letter case.
 */
export class Listings {
  /** `null` for a folder that may be entered, but not listed. */
  readonly #byFolder = new Map<string, Map<string, Entry> | null>();
  readonly #newFolders: string[] = [];

  constructor(private readonly memo: Memo) {}

  /** Follows a link. */
  entryAt(target: string): Entry | undefined {
    const name = path.basename(target);
    return name === '' ? stat(target) : this.entryIn(path.dirname(target), name);
  }

  entryIn(folder: string, name: string): Entry | undefined {
    const listing = this.#listingOf(folder);
    const entry = listing?.get(name);
    if (listing && !entry?.isSymbolicLink()) return entry;
    return memoized(this.memo, stat, childPath(folder, name));
  }

  /** The real path of `name` in `folder`, most often with no question to the disk. */
  realPathIn(folder: string, name: string): string {
    const target = childPath(folder, name);
    if (this.#listingOf(folder)?.get(name)?.isSymbolicLink() !== false) {
      return memoized(this.memo, realPath, target);
    }
    const real = memoized(this.memo, realPath, folder);
    return real === folder ? target : childPath(real, name);
  }

  /** The same for a folder, which is listed too, since its files are asked about next. */
  open(folder: string): string {
    const real = this.realPathIn(path.dirname(folder), path.basename(folder));
    const entries = memoized(this.memo, entriesIn, folder);
    this.memo.tableOf<Dirent[]>(entriesIn).set(real, entries);
    this.memo.tableOf<string>(realPath).set(folder, real).set(real, real);
    return real;
  }

  isFile(target: string): boolean {
    return this.entryAt(target)?.isFile() ?? false;
  }

  /** The folders that it has looked into since the last call, be they there or not. */
  takeNewFolders(): string[] {
    return this.#newFolders.splice(0);
  }

  namesIn(folder: string): string[] {
    return [...(this.#listingOf(folder)?.keys() ?? [])];
  }

  #listingOf(folder: string): Map<string, Entry> | null {
    let listing = this.#byFolder.get(folder);
    if (listing === undefined) this.#byFolder.set(folder, (listing = this.#list(folder)));
    return listing;
  }

  #list(folder: string): Map<string, Entry> | null {
    this.#newFolders.push(folder);
    try {
      // To list a folder that is not there costs an exception.
      const mayBeThere = this.memo.tableOf(entriesIn).has(folder) || isFolder(folder);
      const entries = mayBeThere ? memoized(this.memo, entriesIn, folder) : [];
      const listing = new Map<string, Entry>();
      for (const entry of entries) listing.set(entry.name, entry);
      return listing;
    } catch (error) {
      if (codeOf(error) === 'EACCES' || codeOf(error) === 'EPERM') return null;
      throw error;
    }
  }
}
