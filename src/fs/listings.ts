import type { Dirent, Stats } from 'node:fs';
import path from 'node:path';
import { childPath, codeOf, entriesIn, isFolder, realPath, stat } from './disk';
import { memoized, type Memo } from './memo';

type Listing = ReadonlyMap<string, Dirent> | null;

/**
 * Answers "what is at this path?" by listing each folder once. A resolver tries many names in one
 * folder, so that is faster than `stat`. It is also case-sensitive on every file system.
 */
export class Listings {
  readonly #newFolders: string[] = [];

  constructor(private readonly memo: Memo) {}

  /** Follows symbolic links. */
  entryAt(target: string): Dirent | Stats | undefined {
    const name = path.basename(target);
    return name === '' ? stat(target) : this.entryIn(path.dirname(target), name);
  }

  entryIn(folder: string, name: string): Dirent | Stats | undefined {
    const listing = this.#listingOf(folder);
    const entry = listing?.get(name);
    if (listing && !entry?.isSymbolicLink()) return entry;
    return memoized(this.memo, stat, childPath(folder, name));
  }

  entriesIn(folder: string): Dirent[] {
    return [...(this.#listingOf(folder)?.values() ?? [])];
  }

  /** False if the listing of its parent has been read, and lacks it. This lists no folder. */
  mayExist(target: string): boolean {
    const name = path.basename(target);
    return name === '' || this.memo.listings.get(path.dirname(target))?.has(name) !== false;
  }

  isFile(target: string): boolean {
    return this.entryAt(target)?.isFile() ?? false;
  }

  /** The real path of `name` in `folder`, usually without a system call. */
  realPathIn(folder: string, name: string): string {
    const target = childPath(folder, name);
    if (this.#listingOf(folder)?.get(name)?.isSymbolicLink() !== false) {
      return memoized(this.memo, realPath, target);
    }
    const real = memoized(this.memo, realPath, folder);
    return real === folder ? target : childPath(real, name);
  }

  /** Lists a folder that is known to exist, and returns its real path. */
  open(folder: string): string {
    const real = this.realPathIn(path.dirname(folder), path.basename(folder));
    this.memo.listings.set(folder, this.#listingOf(real, true));
    this.memo.tableOf<string>(realPath).set(folder, real).set(real, real);
    return real;
  }

  /** The folders that were looked at since the last call, including those that do not exist. */
  takeNewFolders(): string[] {
    return this.#newFolders.splice(0);
  }

  #listingOf(folder: string, exists = false): Listing {
    let listing = this.memo.listings.get(folder);
    if (listing === undefined) {
      this.memo.listings.set(folder, (listing = list(folder, exists)));
      this.#newFolders.push(folder);
    }
    return listing;
  }
}

function list(folder: string, exists: boolean): Listing {
  const listing = new Map<string, Dirent>();
  try {
    // Listing a missing folder throws, which is slower than checking first.
    if (exists || isFolder(folder))
      for (const each of entriesIn(folder)) listing.set(each.name, each);
    return listing;
  } catch (error) {
    if (codeOf(error) === 'EACCES' || codeOf(error) === 'EPERM') return null;
    throw error;
  }
}
