// Reads folders for the walk in `load-pantry.ts`: one at a time when sync, concurrently when async.

import fs, { type Dirent } from 'node:fs';
import { isAbsence, readEntries } from '../../fs/disk';
import { perform, type Task } from '../../async/task';
import { setImmediate } from '../../async/timers';
import { MARKER } from '../model/entry-points';
import { asSubfolder, isMarker, liveNames, type Folder, type Subfolder } from './folders';

/** An ingredient's file names, or any other folder's subfolders. Ingredients do not nest. */
export type Listing = { names: string[]; subfolders?: never } | { subfolders: Subfolder[] };

type OnListing = (folder: Folder, listing: Listing) => void;

/** Enough to keep the thread pool busy, without blocking the event loop with callbacks. */
const MAX_CONCURRENT_READS = 1024;
const WITH_FILE_TYPES = { withFileTypes: true } as const;

/** Lists each folder in `queue` until it is empty. `onListing` may add more folders. */
export function listEach(queue: Folder[], onListing: OnListing): Task<void> {
  // Symlinks can lead to the same folder many times, so the listings behind them are cached.
  const cache = new Map<string, Listing>();
  const isBehindSymlink = (folder: Folder): boolean => folder.symlinkParents.length > 0;
  const cached = (folder: Folder): Listing | undefined =>
    isBehindSymlink(folder) ? cache.get(folder.location) : undefined;

  function handleRead(folder: Folder, error: Error | null, entries: Dirent[] = []): void {
    // Skip a folder that was just deleted. A name that is not valid Unicode gives the same error,
    // but that folder exists, so report it.
    if (error && (!isAbsence(error) || folder.name.includes('\uFFFD'))) throw error;
    const listing = cached(folder) ?? toListing(folder.location, entries);
    if (isBehindSymlink(folder)) cache.set(folder.location, listing);
    onListing(folder, listing);
  }

  function listSync(): void {
    for (let folder; (folder = queue.pop());) {
      let error: Error | null = null;
      let entries: Dirent[] | undefined;
      try {
        if (!cached(folder)) entries = readEntries(folder.location);
      } catch (failure) {
        error = failure as Error;
      }
      handleRead(folder, error, entries);
    }
  }

  function listAsync(resolve: () => void, reject: (error: Error) => void): void {
    let activeReads = 0;
    let hasFailed = false;
    function startReads(): void {
      for (; activeReads < MAX_CONCURRENT_READS && queue.length > 0; activeReads++) {
        const folder = queue.pop()!;
        const onRead = (error: Error | null, entries?: Dirent[]): void => {
          if (hasFailed) return;
          try {
            handleRead(folder, error, entries);
            // Start reads in batches: waking the thread pool for each one costs more than the read.
            if (--activeReads < MAX_CONCURRENT_READS / 2) startReads();
          } catch (failure) {
            hasFailed = true;
            reject(failure as Error);
          }
        };
        if (cached(folder)) setImmediate(onRead, null);
        else fs.readdir(folder.location, WITH_FILE_TYPES, onRead);
      }
      if (activeReads === 0) resolve();
    }
    startReads();
  }

  return perform({ sync: listSync, async: () => new Promise<void>(listAsync) });
}

function toListing(location: string, entries: readonly Dirent[]): Listing {
  const marker = entries.find((entry) => entry.name === MARKER);
  if (isMarker(location, marker)) return { names: liveNames(location, entries) };
  const subfolders = entries.map((entry) => asSubfolder(location, entry.name, entry));
  return { subfolders: subfolders.filter((subfolder) => !!subfolder) };
}
