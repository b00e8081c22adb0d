import fs, { type Dirent } from 'node:fs';
import { isAbsence, readEntries } from '../io/disk';
import { perform, type Task } from '../io/task';
import { MARKER } from '../model/entry-points';
import { asSubfolder, isMarker, liveNames, type Folder, type Subfolder } from './folders';

/** The names in an ingredient's folder, or the subfolders of any other: ingredients do not nest. */
export type Listing = { names: string[]; subfolders?: never } | { subfolders: Subfolder[] };

type OnListing = (index: number, listing: Listing) => void;

/** Enough to keep the thread pool busy, few enough to leave the event loop its turns. */
const MAX_READS_AT_ONCE = 1024;
const WITH_FILE_TYPES = { withFileTypes: true } as const;

/** Reads the folders of one walk. The thread pool opens only a few at a time, however many wait. */
export class ListingReader {
  /** A maze of links reaches a few folders in very many ways. */
  readonly #linkedListings = new Map<string, Listing>();
  /** Each starts one read, and says if it has more. The newest goes first, to keep this short. */
  readonly #starters: (() => boolean)[] = [];
  #reading = 0;
  /** How often a folder was met again, by another way. */
  repeats = 0;

  readEach(folders: readonly Folder[], onListing: OnListing): Task<void> {
    return perform({
      sync: () => folders.forEach((folder, index) => onListing(index, this.#readSync(folder))),
      async: () => this.#readAll(folders, onListing),
    });
  }

  #readSync(folder: Folder): Listing {
    let entries: Dirent[] | undefined;
    try {
      if (!this.#known(folder)) entries = readEntries(folder.location);
    } catch (error) {
      return this.#toListing(folder, error as Error);
    }
    return this.#toListing(folder, null, entries);
  }

  #readAll(folders: readonly Folder[], onListing: OnListing): Promise<void> {
    let started = 0;
    let finished = 0;
    return new Promise((resolve, reject: (error: Error) => void) => {
      if (folders.length === 0) return resolve();
      this.#starters.push(() => {
        const index = started++;
        const folder = folders[index]!;
        const finish = (error: Error | null, entries?: Dirent[]): void => {
          try {
            onListing(index, this.#toListing(folder, error, entries));
            if (++finished === folders.length) resolve();
          } catch (failure) {
            reject(failure as Error);
          }
          if (--this.#reading < MAX_READS_AT_ONCE / 2) this.#startReads();
        };
        if (this.#known(folder)) setImmediate(finish, null);
        else fs.readdir(folder.location, WITH_FILE_TYPES, finish);
        return started < folders.length;
      });
      this.#startReads();
    });
  }

  #startReads(): void {
    while (this.#reading < MAX_READS_AT_ONCE && this.#starters.length > 0) {
      this.#reading++;
      if (!this.#starters.at(-1)!()) this.#starters.pop();
    }
  }

  #known(folder: Folder): Listing | undefined {
    return folder.linkHolders.length > 0 ? this.#linkedListings.get(folder.location) : undefined;
  }

  #toListing(folder: Folder, error: Error | null, entries: Dirent[] = []): Listing {
    // A deleted folder is skipped. One whose name is not Unicode only looks deleted.
    if (error && (!isAbsence(error) || folder.name.includes('\uFFFD'))) throw error;
    const known = this.#known(folder);
    if (known) this.repeats++;
    const listing = known ?? classify(folder.location, entries);
    if (folder.linkHolders.length > 0) this.#linkedListings.set(folder.location, listing);
    return listing;
  }
}

function classify(location: string, entries: readonly Dirent[]): Listing {
  const marker = entries.find((entry) => entry.name === MARKER);
  if (isMarker(location, marker)) return { names: liveNames(location, entries) };
  const subfolders = entries.map((entry) => asSubfolder(location, entry.name, entry));
  return { subfolders: subfolders.filter((subfolder) => !!subfolder) };
}
