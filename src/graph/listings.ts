import type { Dirent, Stats } from 'node:fs';
import path from 'node:path';
import { codeOf, entriesIn, isFolder, stat } from '../io/disk';
import { recall, type Memo } from '../io/memo';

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
    const listing = name === '' ? null : this.#listingOf(path.dirname(target));
    const entry = listing?.get(name);
    return !listing || entry?.isSymbolicLink() ? recall(this.memo, stat, target) : entry;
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
      const entries = mayBeThere ? recall(this.memo, entriesIn, folder) : [];
      return new Map(entries.map((entry) => [entry.name, entry]));
    } catch (error) {
      if (codeOf(error) === 'EACCES' || codeOf(error) === 'EPERM') return null;
      throw error;
    }
  }
}
