import fs from 'node:fs';
import path from 'node:path';
import { MANIFEST } from '../../core/declarations/manifest';
import { childPath, contains, isAbsence, isFile, isFolder } from '../../fs/disk';
import { realPath, upwardFrom } from '../../fs/disk';
import { formatError } from '../../core/model/roux-error';

/**
 * Watches the folders of the files that were asked for, and no others, so that start-up does not
 * grow with the pantry.
 */
export class Watcher {
  readonly #watchers = new Map<string, fs.FSWatcher>();
  #isClosed = false;
  /** Whether every folder that was asked for is watched. */
  isComplete = true;

  readonly #listeners: ((changed: string | undefined) => void)[] = [];

  constructor(private readonly home: string) {}

  onChange(listener: (changed: string | undefined) => void): void {
    this.#listeners.push(listener);
  }

  #emit(changed: string | undefined): void {
    for (const listener of this.#listeners) listener(changed);
  }

  /** The nearest folder is watched: editors save by swapping the file, and it may not exist yet. */
  add(input: string): void {
    if (this.#isClosed || this.#watchers.has(input)) return;
    const way = [...upwardFrom(realPath(input))];
    const nearest = way.findIndex((each) => this.#watchers.has(each) || isFolder(each));
    // A watcher hears nothing of a folder above it being swapped, so those of its package are watched.
    const top = way.findIndex((each, index) => index >= nearest && this.#isTop(each));
    for (const folder of way.slice(nearest, Math.max(nearest, top) + 1)) this.#watch(folder);
  }

  close(): void {
    this.#isClosed = true;
    this.isComplete = false;
    for (const watcher of this.#watchers.values()) watcher.close();
  }

  #isTop(folder: string): boolean {
    if (this.#watchers.has(folder) || folder === this.home) return true;
    return !contains(this.home, folder) && isFile(childPath(folder, MANIFEST));
  }

  #watch(folder: string): void {
    if (this.#watchers.has(folder)) return;
    try {
      const watcher = fs.watch(folder, { persistent: false }, (event, name) => {
        const changed = childPath(folder, name ?? '');
        // An event about the folder itself bears its name, as one about a namesake inside it does.
        const paths = name === path.basename(folder) ? [changed, folder] : [changed];
        if (event === 'rename') this.#renewWithin(paths.at(-1)!);
        for (const each of paths) this.#emit(name ? each : undefined);
      });
      this.#watchers.set(folder, watcher);
      watcher.on('error', () => {
        this.#watchers.delete(folder);
        this.#emit(undefined);
      });
    } catch (error) {
      if (isAbsence(error) || !this.isComplete) return;
      this.isComplete = false;
      process.emitWarning(`Some edits will not reload their pages: ${formatError(error)}`);
    }
  }

  /** A watcher stays with a folder that is moved or deleted, not with its path. */
  #renewWithin(gone: string): void {
    if (!this.#watchers.has(gone)) return;
    const folders = [...this.#watchers.keys()].filter((folder) => contains(gone, folder));
    for (const folder of folders) {
      this.#watchers.get(folder)!.close();
      this.#watchers.delete(folder);
    }
    for (const folder of folders) this.add(folder);
  }
}
