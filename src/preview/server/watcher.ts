import fs from 'node:fs';
import path from 'node:path';
import { MANIFEST } from '../../core/declarations/manifest';
import { formatError } from '../../core/model/roux-error';
import {
  ancestorsOf,
  childPath,
  contains,
  isFile,
  isFolder,
  isNotFoundError,
  realPath,
} from '../../fs/disk';
import type { FileWatcher } from '../render/build-cache';

/**
 * Watches only the folders of the files that are added, so that start-up time does not grow with
 * the pantry.
 */
export class Watcher implements FileWatcher {
  readonly #watchers = new Map<string, fs.FSWatcher>();
  #isClosed = false;
  isComplete = true;

  readonly #listeners: ((changed: string | undefined) => void)[] = [];

  constructor(private readonly packageRoot: string) {}

  onChange(listener: (changed: string | undefined) => void): void {
    this.#listeners.push(listener);
  }

  #emit(changed: string | undefined): void {
    for (const listener of this.#listeners) listener(changed);
  }

  /** Watches the nearest folder, since the file may not exist yet, and editors replace it to save. */
  add(file: string): void {
    if (this.#isClosed || this.#watchers.has(file)) return;
    const folders = [...ancestorsOf(realPath(file))];
    const nearest = folders.findIndex((each) => this.#watchers.has(each) || isFolder(each));
    // `fs.watch` does not report that a parent folder was replaced, so watch up to the package root.
    const top = folders.findIndex((each, index) => index >= nearest && this.#isTopmost(each));
    for (const folder of folders.slice(nearest, Math.max(nearest, top) + 1)) this.#watch(folder);
  }

  close(): void {
    this.#isClosed = true;
    this.isComplete = false;
    for (const watcher of this.#watchers.values()) watcher.close();
  }

  #isTopmost(folder: string): boolean {
    if (this.#watchers.has(folder) || folder === this.packageRoot) return true;
    return !contains(this.packageRoot, folder) && isFile(childPath(folder, MANIFEST));
  }

  #watch(folder: string): void {
    if (this.#watchers.has(folder)) return;
    try {
      const watcher = fs.watch(folder, { persistent: false }, (event, name) => {
        const changed = childPath(folder, name ?? '');
        // An event about the folder itself looks the same as one about a child with the same name.
        const paths = name === path.basename(folder) ? [changed, folder] : [changed];
        if (event === 'rename') this.#rewatchBelow(paths.at(-1)!);
        for (const each of paths) this.#emit(name ? each : undefined);
      });
      this.#watchers.set(folder, watcher);
      watcher.on('error', () => {
        this.#watchers.delete(folder);
        this.#emit(undefined);
      });
    } catch (error) {
      if (isNotFoundError(error) || !this.isComplete) return;
      this.isComplete = false;
      process.emitWarning(`Some edits will not reload their pages: ${formatError(error)}`);
    }
  }

  /** `fs.watch` follows the inode, not the path: https://nodejs.org/api/fs.html#inodes */
  #rewatchBelow(renamed: string): void {
    if (!this.#watchers.has(renamed)) return;
    const folders = [...this.#watchers.keys()].filter((folder) => contains(renamed, folder));
    for (const folder of folders) {
      this.#watchers.get(folder)!.close();
      this.#watchers.delete(folder);
    }
    for (const folder of folders) this.add(folder);
  }
}
