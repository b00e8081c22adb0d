import fs from 'node:fs';
import path from 'node:path';
import { contains, ifPresent, lstat, readEntries, stat, upwardFrom } from '../../io/disk';
import { readText } from '../../io/text';
import type { Asset } from '../render/renderer';

/** Lists what a build wrote. It is how the next build knows the folder, and its own files in it. */
const RECORD = '.roux-catalog';
const RECORD_VERSION = 1;
const STAGING_PREFIX = '.roux-staging-';

/** A build's files are staged first, and take the place of the last build's only on `commit`. */
export class OutputFolder {
  readonly #earlier: ReadonlySet<string>;
  readonly #added = new Set<string>();
  #staging: string | undefined;
  #firstCreated: string | undefined;

  constructor(readonly path: string) {
    this.#earlier = new Set(earlierFiles(path));
  }

  has(name: string): boolean {
    return this.#added.has(name);
  }

  add(name: string, content: Asset): void {
    if (!this.#staging) {
      this.#firstCreated = fs.mkdirSync(this.path, { recursive: true });
      // Inside, since only there is a rename sure to stay on one file system.
      this.#staging = fs.mkdtempSync(path.join(this.path, STAGING_PREFIX));
    }
    const file = withFolder(path.join(this.#staging, name));
    if ('file' in content) fs.copyFileSync(content.file, file);
    else fs.writeFileSync(file, content.text);
    this.#added.add(name);
  }

  /** Gives the files written. Any that someone else put in the folder stay. */
  commit(): string[] {
    const names = [...this.#added].sort();
    const foreign = names.find((name) => !this.#earlier.has(name) && lstat(this.#fileOf(name)));
    if (foreign)
      throw new Error(
        `${this.#fileOf(foreign)} is not from an earlier build, so nothing was replaced.`,
      );

    // Should the process end halfway, every file is still on record.
    this.#record([...new Set([...this.#earlier, ...names])]);
    for (const name of this.#earlier) {
      if (this.#added.has(name)) continue;
      ifPresent(fs.unlinkSync, this.#fileOf(name));
      removeEmptyFolders(path.dirname(this.#fileOf(name)), this.path);
    }
    for (const name of names)
      fs.renameSync(path.join(this.#staging!, name), withFolder(this.#fileOf(name)));
    this.#record(names);
    return [RECORD, ...names].map((name) => this.#fileOf(name));
  }

  /** Removes what this build staged, and what any that was cut short left. */
  cleanUp(): void {
    if (!this.#staging) return;
    for (const name of fs.readdirSync(this.path).filter(isStaging))
      fs.rmSync(this.#fileOf(name), { recursive: true });
    if (this.#firstCreated) removeEmptyFolders(this.path, this.#firstCreated);
  }

  #fileOf(name: string): string {
    return path.join(this.path, name);
  }

  #record(files: string[]): void {
    const staged = path.join(this.#staging!, RECORD);
    fs.writeFileSync(staged, `${JSON.stringify({ version: RECORD_VERSION, files }, null, 2)}\n`);
    fs.renameSync(staged, this.#fileOf(RECORD));
  }
}

function isStaging(name: string): boolean {
  return name.startsWith(STAGING_PREFIX);
}

function earlierFiles(folder: string): string[] {
  const stats = stat(folder);
  if (stats && !stats.isDirectory()) throw new Error(`${folder} is a file, not a folder.`);
  const names = stats ? fs.readdirSync(folder) : [];
  if (names.every(isStaging)) return [];
  if (!names.includes(RECORD)) {
    throw new Error(
      `${folder} is not empty, and is not from an earlier build. Empty it, or pick another folder.`,
    );
  }

  const record = path.join(folder, RECORD);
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
    // Refused below, like any other record that cannot be trusted.
  }
  throw new Error(`${record} is damaged, or from a later roux. Empty the folder, or pick another.`);
}

function withFolder(file: string): string {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  return file;
}

/** From `folder` up to `top`, for as long as they are empty. */
function removeEmptyFolders(folder: string, top: string): void {
  for (const each of upwardFrom(folder)) {
    if (!contains(top, each) || ifPresent(readEntries, each)?.length !== 0) return;
    fs.rmdirSync(each);
  }
}
