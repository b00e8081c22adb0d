import fs from 'node:fs';
import path from 'node:path';
import { contains, isAbsence, isFolder, realPath, upwardFrom } from '../../io/disk';
import { explain } from '../../model/roux-error';

/**
 * Watches the folders of the files that were asked for, and no others, so that start-up does not
 * grow with the pantry. It only says that something changed; `Outputs` finds out what.
 */
export class Watcher {
  readonly #watchers = new Map<string, fs.FSWatcher>();
  #isClosed = false;
  #hasWarned = false;

  constructor(private readonly onChange: () => void) {}

  /** The nearest folder is watched: editors save by swapping the file, and it may not exist yet. */
  add(input: string): void {
    if (this.#isClosed || this.#watchers.has(input)) return;
    const folder = [...upwardFrom(realPath(input))].find(
      (each) => this.#watchers.has(each) || isFolder(each),
    )!;
    if (this.#watchers.has(folder)) return;
    try {
      const watcher = fs.watch(folder, { persistent: false }, (event, name) => {
        if (event === 'rename')
          this.#renewWithin(
            name === path.basename(folder) ? folder : path.join(folder, name ?? ''),
          );
        this.onChange();
      });
      this.#watchers.set(
        folder,
        watcher.on('error', () => this.#watchers.delete(folder)),
      );
    } catch (error) {
      if (isAbsence(error) || this.#hasWarned) return;
      this.#hasWarned = true;
      process.emitWarning(`Some edits will not reload their pages: ${explain(error)}`);
    }
  }

  close(): void {
    this.#isClosed = true;
    for (const watcher of this.#watchers.values()) watcher.close();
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
