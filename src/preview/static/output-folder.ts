import fs from 'node:fs';
import path from 'node:path';
import { childPath, contains, entriesIn, ifPresent, isFolder, lstat } from '../../fs/disk';
import { readEntries, upwardFrom } from '../../fs/disk';
import { takeLock } from '../../fs/lock';
import { CATALOG_RECORD } from '../../core/model/entry-points';
import { formatError } from '../../core/model/roux-error';
import type { Asset } from '../render/published';
import { earlierFiles, recordOf, STAGING_PREFIX } from './record';

const LOCK = `${STAGING_PREFIX}lock`;

/** The folder's fault, not an ingredient's. */
export class WriteError extends Error {}

/** A build's files are staged first, and take the place of the last build's only on `commit`. */
export class OutputFolder {
  readonly #added = new Set<string>();
  readonly #stagedFolders = new Set<string>();
  /** Holds the new site and, during a commit, the files of the last one. */
  #staging = '';
  #isLocked = false;
  #firstCreated: string | undefined;

  constructor(readonly path: string) {
    earlierFiles(path);
  }

  /** Takes the folder for this build, and clears what any that was cut short left. */
  open(): void {
    this.#writing(() => {
      this.#firstCreated = fs.mkdirSync(this.path, { recursive: true });
      this.#isLocked = takeLock(this.#fileOf(LOCK));
      if (!this.#isLocked) return;
      this.#removeStaged();
      // Inside, since only there is a rename sure to stay on one file system.
      this.#staging = fs.mkdtempSync(this.#fileOf(STAGING_PREFIX));
    });
    if (this.#isLocked) return;
    throw new Error(
      `Another build is writing to ${this.path}. Wait for it or, if none is running, ` +
        `delete ${this.#fileOf(LOCK)}.`,
    );
  }

  add(name: string, content: Asset): void {
    // A file that cannot be read is its ingredient's fault.
    if ('file' in content) fs.accessSync(content.file, fs.constants.R_OK);
    const file = path.join(this.#staging, 'site', name);
    const folder = path.dirname(file);
    this.#writing(() => {
      if (!this.#stagedFolders.has(folder)) fs.mkdirSync(folder, { recursive: true });
      if ('file' in content) fs.copyFileSync(content.file, file);
      else fs.writeFileSync(file, content.text);
    });
    this.#stagedFolders.add(folder);
    this.#added.add(name);
  }

  /** Gives the files written. Any that someone else put in the folder stay. */
  commit(): string[] {
    const earlier = new Set(earlierFiles(this.path));
    const names = [...this.#added].sort();
    const foreign = names.find((name) => {
      const stats = !earlier.has(name) && lstat(this.#fileOf(name));
      return (
        stats && !(stats.isDirectory() && [...earlier].some((it) => it.startsWith(`${name}/`)))
      );
    });
    if (foreign) {
      throw new Error(
        `${this.#fileOf(foreign)} is not from an earlier build, so nothing was replaced.`,
      );
    }
    this.#writing(() => this.#swap([...earlier], names));
    return [CATALOG_RECORD, ...names].map((name) => this.#fileOf(name));
  }

  cleanUp(): void {
    if (this.#isLocked) {
      this.#removeStaged();
      fs.rmSync(this.#fileOf(LOCK), { force: true });
      this.#isLocked = false;
    }
    if (this.#firstCreated) removeEmptyFolders(this.path, this.#firstCreated);
  }

  /** Nothing but renames, with no pause in which a signal could be handled. A failure undoes them. */
  #swap(earlier: readonly string[], names: readonly string[]): void {
    const staged = (name: string): string => childPath(this.#staging, name);
    const record = this.#fileOf(CATALOG_RECORD);
    // Should the process be killed halfway, every file is still on record.
    fs.writeFileSync(staged('both'), recordOf([...new Set([...earlier, ...names])]));
    fs.writeFileSync(staged('new'), recordOf(names));
    const hadRecord = !!lstat(record);
    if (hadRecord) fs.copyFileSync(record, staged('old'));

    const moves: [from: string, to: string][] = [];
    const move = (from: string, to: string): void => {
      fs.renameSync(from, to);
      moves.push([from, to]);
    };
    const setAside = (file: string): void => move(file, staged(String(moves.length)));
    const moveIn = (from: string, to: string): void => {
      for (const entry of readEntries(from)) {
        const [source, target] = [childPath(from, entry.name), childPath(to, entry.name)];
        if (entry.isDirectory() && isFolder(target)) moveIn(source, target);
        else {
          if (!entry.isDirectory() && lstat(target)?.isDirectory() === false) setAside(target);
          move(source, target);
        }
      }
    };

    fs.renameSync(staged('both'), record);
    try {
      for (const name of earlier.filter((each) => !this.#added.has(each))) {
        const file = this.#fileOf(name);
        if (lstat(file)?.isDirectory() === false) setAside(file);
        removeEmptyFolders(path.dirname(file), this.path);
      }
      moveIn(staged('site'), this.path);
      fs.renameSync(staged('new'), record);
    } catch (error) {
      for (const [from, to] of moves.reverse()) {
        fs.mkdirSync(path.dirname(from), { recursive: true });
        fs.renameSync(to, from);
      }
      if (hadRecord) fs.renameSync(staged('old'), record);
      else fs.rmSync(record);
      throw error;
    }
  }

  #writing(write: () => void): void {
    try {
      write();
    } catch (error) {
      const message = `${this.path} cannot be written, so it is as it was: ${formatError(error)}`;
      throw new WriteError(message, { cause: error });
    }
  }

  #removeStaged(): void {
    for (const { name } of entriesIn(this.path)) {
      if (name.startsWith(STAGING_PREFIX) && name !== LOCK)
        fs.rmSync(this.#fileOf(name), { recursive: true, force: true });
    }
  }

  #fileOf(name: string): string {
    return path.join(this.path, name);
  }
}

/** From `folder` up to `top`, for as long as they are empty. */
function removeEmptyFolders(folder: string, top: string): void {
  for (const each of upwardFrom(folder)) {
    if (!contains(top, each) || ifPresent(readEntries, each)?.length !== 0) return;
    fs.rmdirSync(each);
  }
}
