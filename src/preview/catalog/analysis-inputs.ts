import path from 'node:path';
import isEqual from 'lodash/isEqual';
import { childPath, entriesIn, realPath, stat, upwardFrom } from '../../fs/disk';
import type { Outputs } from '../render/outputs';

/** A watcher that has just spoken is not one of those that keep silent, as on a network drive. */
const TRUST_MS = 1000;

/** The disk's clock runs a tick behind. */
const CLOCK_TICK_MS = 10;

const UNKNOWN = Symbol('unknown');

/** Something that was made of a file or folder. */
interface Reading {
  read(): unknown;
  value: unknown;
  /** It bears on which files there are, or on where names lead. */
  isLayout: boolean;
  /** It has been asked for since the layout last changed. */
  isInUse: boolean;
}

interface Input {
  stamp: string;
  readings: Map<string, Reading>;
}

export interface Changes {
  /** The real paths of the files that now say something else. */
  files: string[];
  hasLayoutChanged: boolean;
}

/** What has been read from the disk, and what of that no longer holds. */
export class Inputs {
  /** By real path. */
  readonly #inputs = new Map<string, Input>();
  /** By kind, and the path as it was given. */
  readonly #readings = new Map<string, Reading>();
  /** Those above an input. */
  readonly #folders = new Set<string>();
  readonly #suspects = new Set<string>();
  #trustedUntil = 0;
  #mustSweep = false;

  constructor(private readonly outputs: Outputs) {
    outputs.watcher?.onChange((changed) => {
      this.#trustedUntil = Date.now() + TRUST_MS;
      // A folder that is swapped stands for all below it.
      if (changed === undefined || this.#folders.has(changed)) this.#mustSweep = true;
      else if (this.#inputs.has(changed)) this.#suspects.add(changed);
      if (changed !== undefined) this.#suspects.add(path.dirname(changed));
    });
  }

  /** `read()`, which is called again only once the file has changed. */
  readonly keep = <T>(kind: string, file: string, read: () => T): T =>
    this.outputs.isLive ? (this.#note(kind, file, read, false).value as T) : read();

  /** Notes a folder's names, or a file as a whole, which work that began at `since` has relied on. */
  noteLayout(kind: 'listing' | 'settings', target: string, since: number): void {
    if (!this.outputs.isLive || this.#readings.has(`${kind}\0${target}`)) return;
    const read = (): unknown => (kind === 'listing' ? listingOf(target) : stampOf(target));
    const reading = this.#note(kind, target, read, true);
    const changedAt = stat(target)?.ctimeMs ?? 0;
    if (changedAt + CLOCK_TICK_MS <= since || changedAt > Date.now() + 1) return;
    reading.value = UNKNOWN;
    this.#suspects.add(realPath(target));
  }

  /** Asks the disk about all that the watcher has named, or else about everything. */
  takeChanges(): Changes {
    const isTrusted =
      this.outputs.watcher?.isComplete && !this.#mustSweep && Date.now() < this.#trustedUntil;
    const changes: Changes = { files: [], hasLayoutChanged: false };
    for (const file of isTrusted ? this.#suspects : this.#inputs.keys()) {
      const input = this.#inputs.get(file);
      const stamp = input && stampOf(file);
      if (!input || (stamp === input.stamp && !this.#suspects.has(file))) continue;
      input.stamp = stamp!;
      for (const reading of input.readings.values()) {
        const value = reading.read();
        if (isEqual(value, reading.value)) continue;
        reading.value = value;
        if (reading.isLayout) changes.hasLayoutChanged = true;
        else changes.files.push(file);
      }
    }
    this.#suspects.clear();
    this.#mustSweep = false;
    return changes;
  }

  /** After a change of layout, a link may lead elsewhere, and an input may be of no more use. */
  forgetPaths(): void {
    for (const [file, { readings }] of this.#inputs) {
      for (const [kind, reading] of readings) {
        if (reading.isLayout || !reading.isInUse) readings.delete(kind);
        reading.isInUse = false;
      }
      if (readings.size === 0) this.#inputs.delete(file);
    }
    this.#readings.clear();
  }

  #note(kind: string, given: string, read: () => unknown, isLayout: boolean): Reading {
    const key = `${kind}\0${given}`;
    let reading = this.#readings.get(key);
    if (reading) return reading;
    const file = realPath(given);
    // In this order, no edit falls between the reading and the watching.
    this.outputs.watcher?.add(file);
    for (const folder of upwardFrom(kind === 'listing' ? file : path.dirname(file))) {
      if (this.#folders.has(folder)) break;
      this.#folders.add(folder);
    }
    const input = this.#inputs.get(file) ?? {
      stamp: stampOf(file),
      readings: new Map<string, Reading>(),
    };
    reading = input.readings.get(key) ?? { read, value: read(), isLayout, isInUse: true };
    reading.isInUse = true;
    this.#inputs.set(file, input);
    input.readings.set(key, reading);
    this.#readings.set(key, reading);
    return reading;
  }
}

/** An editor that saves by swapping a file changes its folder's stamp, but not this. */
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

function stampOf(target: string): string {
  const stats = stat(target);
  return stats ? `${stats.ino} ${stats.size} ${stats.ctimeMs} ${stats.mtimeMs}` : 'absent';
}
