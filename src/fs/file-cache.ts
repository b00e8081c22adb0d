import type { Stats } from 'node:fs';
import { stampOf, stat } from './disk';

/** Records that a value depends on a file or folder, whether or not it exists. */
export type Track = (file: string) => void;

interface Entry {
  value?: unknown;
  /** The stamp that each tracked file had when it was tracked. */
  stamps: Map<string, string>;
}

/** File timestamps come from a coarse clock, which can be this far behind `Date.now()`. */
const CLOCK_TICK_MS = 10;

/**
 * Caches values that are computed from files, until one of those files changes. Every `get` checks
 * the disk, so the cache needs no watcher.
 *
 * @example
 * const text = cache.get(file, (track) => {
 *   track(file);
 *   return fs.readFileSync(file, 'utf8');
 * });
 */
export class FileCache {
  readonly #entries = new Map<string, Entry>();

  /** @param onStale Called whenever a value is dropped because one of its files has changed. */
  constructor(private readonly onStale: () => void = () => {}) {}

  /**
   * The cached value, or else the result of `compute`. A promise is cached at once, so that calls
   * that overlap share it. An error or a rejection is not cached.
   *
   * @param trackForCaller Gets the value's files too, for a caller that caches its own result.
   */
  get<T>(key: string, compute: (track: Track) => T, trackForCaller?: Track): T {
    this.#dropIfStale(key);
    const entry = this.#entries.get(key);
    if (!entry) return this.#compute(key, compute, trackForCaller);
    if (trackForCaller) {
      const trackAll = (): void => entry.stamps.forEach((_, file) => trackForCaller(file));
      if (entry.value instanceof Promise) entry.value.then(trackAll, trackAll);
      else trackAll();
    }
    return entry.value as T;
  }

  delete(key: string): void {
    this.#entries.delete(key);
  }

  /** Drops every value whose files have changed. */
  dropStale(): void {
    for (const key of this.#entries.keys()) this.#dropIfStale(key);
  }

  #compute<T>(key: string, compute: (track: Track) => T, trackForCaller?: Track): T {
    const start = Date.now();
    const entry: Entry = { stamps: new Map() };
    const drop = (): boolean => this.#entries.get(key) === entry && this.#entries.delete(key);
    const track: Track = (file) => {
      if (entry.stamps.has(file)) return;
      trackForCaller?.(file);
      const stats = stat(file);
      entry.stamps.set(file, stampOf(stats));
      // A compiler reports a file after reading it, so it may have read the old content.
      if (hasChangedSince(stats, start) && drop()) this.onStale();
    };
    this.#entries.set(key, entry);
    try {
      entry.value = compute(track);
    } catch (error) {
      drop();
      throw error;
    }
    if (entry.value instanceof Promise) entry.value.catch(drop);
    return entry.value as T;
  }

  #dropIfStale(key: string): void {
    for (const [file, stamp] of this.#entries.get(key)?.stamps ?? []) {
      if (stamp === stampOf(stat(file))) continue;
      this.#entries.delete(key);
      return this.onStale();
    }
  }
}

/** Whether a file or folder may have changed after `time`. A timestamp in the future is ignored. */
export function hasChangedSince(stats: Stats | undefined, time: number): boolean {
  if (!stats || stats.ctimeMs > Date.now() + 1) return false;
  // A folder is always listed before it is tracked, so a change in the same tick counts.
  return Math.floor(stats.ctimeMs) + (stats.isDirectory() ? CLOCK_TICK_MS : 0) > time;
}
