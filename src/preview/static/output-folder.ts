import fs from 'node:fs';
import path from 'node:path';
import { CATALOG_RECORD } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { formatError } from '../../core/model/roux-error';
import {
  ancestorsOf,
  childPath,
  contains,
  entriesIn,
  ifExists,
  isFolder,
  lstat,
  readEntries,
  realPath,
  stat,
} from '../../fs/disk';
import { takeLock } from '../../fs/lock';
import { readText } from '../../fs/text';
import type { Asset } from '../render/urls';

const RECORD_VERSION = 1;
const STAGING_PREFIX = '.roux-staging-';
const LOCK = `${STAGING_PREFIX}lock`;

/** Without this file, GitHub Pages leaves out every file and folder whose name starts with `_`. */
const NO_JEKYLL = '.nojekyll';

/** A folder that holds only these counts as empty. */
const IGNORED_NAMES = ['.git', '.gitkeep', '.gitignore', '.keep', NO_JEKYLL, '.DS_Store'];

/** A problem with the output folder, not with an ingredient. */
export class WriteError extends Error {}

/**
 * Collects a build's files in a staging folder. They replace the previous build's only on `commit`.
 * The record, `.roux-catalog`, lists what a build wrote, so that the next one replaces nothing else.
 */
export class OutputFolder {
  readonly #added = new Set<string>();
  readonly #stagedFolders = new Set<string>();
  /** Holds the new site and, during a commit, the files of the last one. */
  #staging = '';
  #isLocked = false;
  #firstCreated: string | undefined;

  /** Throws if a build may not write to the folder. */
  constructor(readonly path: string) {
    previousFiles(path);
  }

  assertOutside(ingredients: readonly Ingredient[]): void {
    const real = realPath(this.path);
    const ingredient = ingredients.find((each) => contains(realPath(each.path), real));
    if (!ingredient) return;
    throw new Error(
      `${this.path} is inside the ingredient "${ingredientPathOf(ingredient)}". Pick a folder outside.`,
    );
  }

  /** Locks the folder, and removes what an interrupted build left in it. */
  open(): void {
    this.#writing(() => {
      this.#firstCreated = fs.mkdirSync(this.path, { recursive: true });
      this.#isLocked = takeLock(this.#fileOf(LOCK));
      if (!this.#isLocked) return;
      this.#removeStaged();
      // Inside the output folder, since a rename cannot cross file systems.
      this.#staging = fs.mkdtempSync(this.#fileOf(STAGING_PREFIX));
    });
    if (this.#isLocked) return;
    throw new Error(
      `Another build is writing to ${this.path}. Wait for it or, if none is running, ` +
        `delete ${this.#fileOf(LOCK)}.`,
    );
  }

  add(name: string, content: Asset | { bytes: Uint8Array }): void {
    // An unreadable file is its ingredient's error, not a `WriteError`.
    if ('file' in content) fs.accessSync(content.file, fs.constants.R_OK);
    const file = path.join(this.#staging, 'site', name);
    const folder = path.dirname(file);
    this.#writing(() => {
      if (!this.#stagedFolders.has(folder)) fs.mkdirSync(folder, { recursive: true });
      if ('file' in content) fs.copyFileSync(content.file, file);
      else fs.writeFileSync(file, 'text' in content ? content.text : content.bytes);
    });
    this.#stagedFolders.add(folder);
    this.#added.add(name);
  }

  /** Returns the files written. Files that someone else put in the folder are kept. */
  commit(): string[] {
    const previous = new Set(previousFiles(this.path));
    const isUsersOwn = (name: string): boolean =>
      !previous.has(name) && !!lstat(this.#fileOf(name));
    if (!isUsersOwn(NO_JEKYLL)) this.add(NO_JEKYLL, { text: '' });
    const names = [...this.#added].sort();
    // A folder that the previous build made may become a file.
    const wasOurFolder = (name: string): boolean =>
      !!lstat(this.#fileOf(name))?.isDirectory() &&
      [...previous].some((each) => each.startsWith(`${name}/`));
    const foreign = names.find((name) => isUsersOwn(name) && !wasOurFolder(name));
    if (foreign) {
      throw new Error(
        `${this.#fileOf(foreign)} is not from an earlier build, so nothing was replaced.`,
      );
    }
    this.#writing(() => this.#swap([...previous], names));
    return [CATALOG_RECORD, ...names].sort().map((name) => this.#fileOf(name));
  }

  cleanUp(): void {
    if (this.#isLocked) {
      this.#removeStaged();
      fs.rmSync(this.#fileOf(LOCK), { force: true });
      this.#isLocked = false;
    }
    if (this.#firstCreated) removeEmptyFolders(this.path, this.#firstCreated);
  }

  /** Synchronous, so that no signal is handled halfway. If a rename fails, all are undone. */
  #swap(previous: readonly string[], names: readonly string[]): void {
    const staged = (name: string): string => childPath(this.#staging, name);
    const record = this.#fileOf(CATALOG_RECORD);
    // If the process is killed halfway, the record still lists the files of both builds.
    fs.writeFileSync(staged('both'), recordOf([...new Set([...previous, ...names])]));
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
      for (const name of previous.filter((each) => !this.#added.has(each))) {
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

/** Removes `folder` and its parents up to `top`, until one is not empty. */
function removeEmptyFolders(folder: string, top: string): void {
  for (const each of ancestorsOf(folder)) {
    if (!contains(top, each) || ifExists(readEntries, each)?.length !== 0) return;
    fs.rmdirSync(each);
  }
}

function recordOf(files: readonly string[]): string {
  return `${JSON.stringify({ version: RECORD_VERSION, files }, null, 2)}\n`;
}

/** The files that the previous build wrote. Throws if a build may not write to the folder. */
function previousFiles(folder: string): string[] {
  const stats = stat(folder);
  if (stats && !stats.isDirectory()) throw new Error(`${folder} is a file, not a folder.`);
  const names = stats ? fs.readdirSync(folder) : [];
  if (names.every((name) => name.startsWith(STAGING_PREFIX) || IGNORED_NAMES.includes(name)))
    return [];
  if (!names.includes(CATALOG_RECORD)) {
    throw new Error(
      `${folder} is not empty, and is not from an earlier build. ` +
        `Pick a new folder, such as ${path.join(folder, 'site')}.`,
    );
  }

  const record = path.join(folder, CATALOG_RECORD);
  try {
    const { version, files } = JSON.parse(readText(record)) as {
      version: unknown;
      files: string[];
    };
    if (
      version === RECORD_VERSION &&
      files.every((name) => contains(folder, path.join(folder, name)))
    )
      return files;
  } catch {
    // Reported below, like any other invalid record.
  }
  throw new Error(`${record} is damaged, or from a later roux. Pick a new folder.`);
}
