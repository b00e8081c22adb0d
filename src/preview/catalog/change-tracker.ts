import path from 'node:path';
import isEqual from 'lodash/isEqual';
import { ancestorsOf, childPath, entriesIn, realPath, stampOf, stat } from '../../fs/disk';
import { FileCache, hasChangedSince } from '../../fs/file-cache';
import type { FileWatcher } from '../render/build-cache';

/** On a network drive a watcher may send no events. It is trusted for this long after sending one. */
const TRUST_WATCHER_MS = 1000;

/** Something that the analysis has read from a file or folder, such as a file's imports. */
interface Read {
  value: unknown;
  /** Returns the same `value` until the file changes. */
  current(): unknown;
  affectsResolution: boolean;
}

export interface Changes {
  /** The real paths of the files that now give a different result. */
  files: string[];
  /** Files were added or removed, or a config changed, so any specifier may resolve differently. */
  affectResolution: boolean;
}

/**
 * Records what the analysis reads, and later tells which results have changed. Just after a watcher
 * event it checks only the reported paths, so an edit costs the same in a pantry of any size.
 * At other times it checks every tracked path.
 */
export class ChangeTracker {
  readonly #cache = new FileCache();
  /** By real path, and then by cache key. */
  readonly #readsByFile = new Map<string, Map<string, Read>>();
  readonly #readsByKey = new Map<string, Read>();
  /** Every folder that contains a tracked path, at any depth. */
  readonly #ancestors = new Set<string>();
  /** The paths that the watcher has reported since the last `takeChanges`. */
  readonly #reported = new Set<string>();
  #trustedUntil = 0;
  #mustCheckAll = false;
  #hasMissedChange = false;

  constructor(private readonly watcher: FileWatcher) {
    watcher.onChange((changed) => {
      this.#trustedUntil = Date.now() + TRUST_WATCHER_MS;
      // A folder that is replaced sends one event for everything in it.
      if (changed === undefined || this.#ancestors.has(changed)) this.#mustCheckAll = true;
      if (changed !== undefined) this.#reported.add(changed).add(path.dirname(changed));
    });
  }

  /** The result of `read`, which runs again only after the file has changed. */
  readonly read = <T>(kind: string, file: string, read: () => T): T =>
    this.#track(kind, file, read, false) as T;

  /** Tracks a folder's list of names, or a whole config file, that was read after the time `since`. */
  trackResolution(kind: 'folder' | 'config', target: string, since: number): void {
    if (this.#readsByKey.has(keyOf(kind, target))) return;
    const read = (): unknown => (kind === 'folder' ? listingOf(target) : stampOf(stat(target)));
    this.#track(kind, target, read, true);
    this.#hasMissedChange ||= hasChangedSince(stat(target), since);
  }

  takeChanges(): Changes {
    const isWatcherTrusted =
      this.watcher.isComplete && !this.#mustCheckAll && Date.now() < this.#trustedUntil;
    const changes: Changes = { files: [], affectResolution: this.#hasMissedChange };
    for (const file of isWatcherTrusted ? this.#reported : this.#readsByFile.keys()) {
      for (const [key, read] of this.#readsByFile.get(file) ?? []) {
        // Two quick saves can leave a file with the same size and timestamp.
        if (this.#reported.has(file)) this.#cache.delete(key);
        const previous = read.value;
        read.value = read.current();
        if (isEqual(read.value, previous)) continue;
        if (read.affectsResolution) changes.affectResolution = true;
        else changes.files.push(file);
      }
    }
    this.#reported.clear();
    this.#mustCheckAll = this.#hasMissedChange = false;
    return changes;
  }

  /** Stops tracking everything, for a new analysis. Results of unchanged files stay cached. */
  reset(): void {
    this.#readsByFile.clear();
    this.#readsByKey.clear();
    this.#cache.dropStale();
  }

  #track(kind: string, target: string, read: () => unknown, affectsResolution: boolean): unknown {
    const key = keyOf(kind, target);
    const known = this.#readsByKey.get(key);
    if (known) return known.value;

    const file = realPath(target);
    // Watch first, so that no edit falls between reading and watching.
    this.watcher.add(file);
    for (const folder of ancestorsOf(kind === 'folder' ? file : path.dirname(file))) {
      if (this.#ancestors.has(folder)) break;
      this.#ancestors.add(folder);
    }
    const current = (): unknown =>
      this.#cache.get(key, (track) => {
        track(target);
        return read();
      });
    const tracked = { value: current(), current, affectsResolution };
    const reads = this.#readsByFile.get(file) ?? new Map<string, Read>();
    this.#readsByFile.set(file, reads.set(key, tracked));
    this.#readsByKey.set(key, tracked);
    return tracked.value;
  }
}

function keyOf(kind: string, target: string): string {
  return `${kind}\0${target}`;
}

/** An editor that saves by replacing a file changes the folder's timestamp, but not its listing. */
function listingOf(folder: string): string[] {
  return entriesIn(folder)
    .map((entry) => {
      const kind = entry.isSymbolicLink()
        ? realPath(childPath(folder, entry.name))
        : entry.isDirectory();
      return `${entry.name}\0${kind}`;
    })
    .sort();
}
