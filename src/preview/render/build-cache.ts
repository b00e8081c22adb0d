import { FileCache, type Track } from '../../fs/file-cache';
import { TimeoutError } from './errors';

/** The live server's watcher. */
export interface FileWatcher {
  /** Watches a file or folder, whether or not it exists. */
  add: Track;
  /** False if some folder could not be watched. Even if true, a network drive may send no events. */
  readonly isComplete: boolean;
  /** The listener gets the real path that changed, or `undefined` if the system does not say. */
  onChange(listener: (changed: string | undefined) => void): void;
}

/** The scope of what all ingredients share. No valid ingredient name has an `@`. */
export const SHARED_SCOPE = '@shared';

interface Scope {
  cache: FileCache;
  revision: number;
  hasFailed: boolean;
}

/**
 * Compiled results, grouped into scopes: one for each ingredient, and a few for what they share.
 * A scope has a revision number, which tells the live server when an open page is out of date.
 */
export class BuildCache {
  readonly #scopes = new Map<string, Scope>();
  #changeCount = 0;

  /**
   * @param watcher A static build has none. It assumes that no file changes, and tracks nothing.
   * @param onRevision Called whenever a scope gets a new revision.
   */
  constructor(
    readonly watcher?: FileWatcher,
    private readonly onRevision: () => void = () => {},
  ) {
    watcher?.onChange(() => {
      this.#changeCount++;
      for (const [name, scope] of this.#scopes) {
        if (scope.hasFailed) this.markStale(name);
        scope.hasFailed = false;
      }
    });
  }

  get isLive(): boolean {
    return !!this.watcher;
  }

  /** As `FileCache.get`. The files that `compute` tracks are also watched. */
  get<T>(scope: string, key: string, compute: (track: Track) => T | Promise<T>): Promise<T> {
    const { watcher } = this;
    return this.#scope(scope).cache.get(key, async (track) => {
      const changesBefore = this.#changeCount;
      try {
        return await compute((file) => {
          watcher?.add(file);
          if (watcher) track(file);
        });
      } catch (error) {
        this.markFailed(scope);
        // The fix may have been saved while the work was running out of time.
        if (error instanceof TimeoutError && this.#changeCount > changesBefore)
          this.markStale(scope);
        throw error;
      }
    });
  }

  /** A number that rises whenever a result in the scope goes out of date. */
  revisionOf(name: string): number {
    const scope = this.#scope(name);
    scope.cache.dropStale();
    return scope.revision;
  }

  /** Gives the scope a new revision now, so that its open pages reload. */
  markStale(scope: string): void {
    this.#scope(scope).revision++;
    this.onRevision();
  }

  /** Gives the scope a new revision at the next change to any file, since that may be the fix. */
  markFailed(scope: string): void {
    this.#scope(scope).hasFailed = true;
  }

  delete(scope: string): void {
    this.#scopes.delete(scope);
  }

  #scope(name: string): Scope {
    let scope = this.#scopes.get(name);
    if (!scope) {
      scope = { cache: new FileCache(() => this.markStale(name)), revision: 0, hasFailed: false };
      this.#scopes.set(name, scope);
    }
    return scope;
  }
}
