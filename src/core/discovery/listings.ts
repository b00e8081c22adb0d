// The walk's reads. Only here do a sync and an async walk differ.

import fs, { type Dirent } from 'node:fs';
import { isAbsence, readEntries } from '../../fs/disk';
import { perform, type Task } from '../../async/task';
import { setImmediate } from '../../async/timers';
import { MARKER } from '../model/entry-points';
import { asSubfolder, isMarker, liveNames, type Folder, type Subfolder } from './folders';

/** The names in an ingredient's folder, or the subfolders of any other: ingredients do not nest. */
export type Listing = { names: string[]; subfolders?: never } | { subfolders: Subfolder[] };

type OnListing = (folder: Folder, listing: Listing) => void;

/** Enough to keep the thread pool busy, few enough to leave the event loop its turns. */
const MAX_READS_AT_ONCE = 1024;
const WITH_FILE_TYPES = { withFileTypes: true } as const;

/** Lists the folders in `waiting` until none is left. `onListing` may add to them. */
export function listEach(waiting: Folder[], onListing: OnListing): Task<void> {
  // A maze of links reaches a few folders in very many ways.
  const linked = new Map<string, Listing>();
  const isLinked = (folder: Folder): boolean => folder.linkHolders.length > 0;
  const known = (folder: Folder): Listing | undefined =>
    isLinked(folder) ? linked.get(folder.location) : undefined;

  function finish(folder: Folder, error: Error | null, entries: Dirent[] = []): void {
    // A deleted folder is skipped. One whose name is not Unicode only looks deleted.
    if (error && (!isAbsence(error) || folder.name.includes('\uFFFD'))) throw error;
    const listing = known(folder) ?? classify(folder.location, entries);
    if (isLinked(folder)) linked.set(folder.location, listing);
    onListing(folder, listing);
  }

  function listInTurn(): void {
    for (let folder; (folder = waiting.pop());) {
      let error: Error | null = null;
      let entries: Dirent[] | undefined;
      try {
        if (!known(folder)) entries = readEntries(folder.location);
      } catch (failure) {
        error = failure as Error;
      }
      finish(folder, error, entries);
    }
  }

  function listAtOnce(resolve: () => void, reject: (error: Error) => void): void {
    let reading = 0;
    let hasFailed = false;
    function startReads(): void {
      for (; reading < MAX_READS_AT_ONCE && waiting.length > 0; reading++) {
        const folder = waiting.pop()!;
        const onRead = (error: Error | null, entries?: Dirent[]): void => {
          if (hasFailed) return;
          try {
            finish(folder, error, entries);
            // In batches: waking the thread pool for each read costs more than the read.
            if (--reading < MAX_READS_AT_ONCE / 2) startReads();
          } catch (failure) {
            hasFailed = true;
            reject(failure as Error);
          }
        };
        if (known(folder)) setImmediate(onRead, null);
        else fs.readdir(folder.location, WITH_FILE_TYPES, onRead);
      }
      if (reading === 0) resolve();
    }
    startReads();
  }

  return perform({ sync: listInTurn, async: () => new Promise<void>(listAtOnce) });
}

function classify(location: string, entries: readonly Dirent[]): Listing {
  const marker = entries.find((entry) => entry.name === MARKER);
  if (isMarker(location, marker)) return { names: liveNames(location, entries) };
  const subfolders = entries.map((entry) => asSubfolder(location, entry.name, entry));
  return { subfolders: subfolders.filter((subfolder) => !!subfolder) };
}
