// A write-ahead log. Each step is recorded before it is performed, and removed once it is undone,
// so after a crash every step except the last is known to be complete.

import { hash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { contains, lstat, realPath } from '../disk';
import { JOURNAL } from './change';
import type { Owner } from './owners';

/** A file to write, with the hashes of its content. A new file has no `before`. */
export interface FileWrite {
  path: string;
  before?: string;
  after: string;
}

export type Step =
  | { type: 'write'; id: string; files: FileWrite[] }
  | { type: 'park'; path: string; parked: string }
  | { type: 'unpark'; path: string; parked: string }
  | { type: 'mkdir'; path: string }
  | { type: 'rmdir'; path: string; mode: number; owner: Owner }
  | { type: 'relink'; path: string; before: string; after: string; owner: Owner }
  | { type: 'commit' };

const STEP_TYPES = ['write', 'park', 'unpark', 'mkdir', 'rmdir', 'relink', 'commit'];

/** These paths are stored relative to the package, which may be mounted elsewhere next time. */
const PATH_KEYS = ['path', 'parked'];

export function hashOf(bytes: Buffer): string {
  return hash('sha256', bytes, 'base64');
}

/** They are next to the file, because a rename cannot cross file systems. */
export function temporaryFilesOf(file: string, id: string): { temporary: string; backup: string } {
  return { temporary: `${file}.roux-${id}.new`, backup: `${file}.roux-${id}.old` };
}

export class Journal {
  readonly file: string;
  readonly steps: Step[] = [];
  /** The byte offset of each step's line, followed by the end of the file. */
  readonly #offsets = [0];

  /** @param folder The real path of the package. */
  constructor(readonly folder: string) {
    this.file = path.join(folder, JOURNAL);
  }

  /** Loads the journal of an interrupted run, and validates it: it could come from a Git clone. */
  load(): void {
    const stats = lstat(this.file);
    if (!stats) return;
    if (!stats.isFile()) throw new Error('it is not a regular file');
    // An unterminated last line is a step that was never performed.
    for (const line of fs.readFileSync(this.file, 'utf8').split('\n').slice(0, -1)) {
      const step = JSON.parse(line, (key, value: unknown) => this.#revive(key, value)) as Step;
      if (!STEP_TYPES.includes(step.type)) throw new Error('it has a step of an unknown type');
      this.#push(step, `${line}\n`);
    }
  }

  record(step: Step): void {
    const json = JSON.stringify(step, (key, value: unknown) =>
      PATH_KEYS.includes(key) ? path.relative(this.folder, value as string) : value,
    );
    fs.appendFileSync(this.file, `${json}\n`);
    this.#push(step, `${json}\n`);
  }

  /** Removes the last step by truncating the file, which works even on a full disk. */
  dropLast(): void {
    fs.truncateSync(this.file, this.#offsets.at(-2));
    this.#offsets.pop();
    this.steps.pop();
  }

  remove(): void {
    if (lstat(this.file)) fs.unlinkSync(this.file);
    this.steps.length = 0;
    this.#offsets.length = 1;
  }

  #push(step: Step, line: string): void {
    this.steps.push(step);
    this.#offsets.push(this.#offsets.at(-1)! + Buffer.byteLength(line));
  }

  #revive(key: string, value: unknown): unknown {
    if (key === 'id' && !/^\w+$/.test(value as string)) throw new Error('it has an invalid id');
    return PATH_KEYS.includes(key) ? path.resolve(this.folder, value as string) : value;
  }

  /** Throws if undoing `step` would touch anything outside the package, even by a symlink. */
  expectInside(step: Step): void {
    const paths =
      step.type === 'write'
        ? step.files.map((each) => each.path)
        : [...('path' in step ? [step.path] : []), ...('parked' in step ? [step.parked] : [])];
    const outside = paths.find((each) => !contains(this.folder, realPath(path.dirname(each))));
    if (outside) throw new Error(`it names ${outside}, which is outside the package`);
  }
}
