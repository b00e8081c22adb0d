import { stat } from '../../fs/disk';
import { TimeoutError } from './failure';

/** Notes that an output depends on a file or folder, be it there or not. */
export type Track = (input: string) => void;

/** Gets the real path of what changed, or none if anything may have. A folder stands for all in it. */
export type ChangeListener = (changed: string | undefined) => void;

interface Output {
  value: Promise<unknown>;
  /** How each input stood when it was noted. */
  stamps: Map<string, string>;
}

interface Observer {
  onInput: Track;
  /** Whether all that it was given is watched. */
  isWatching(): boolean;
  /** Something went out of date that no watcher may tell of, such as an input while in use. */
  onUnsettled(): void;
}

const UNSETTLED = 'unsettled';

/** The disk's clock runs a tick behind. It matters for a folder, which is listed before it is noted. */
const CLOCK_TICK_MS = 10;

interface Owner {
  outputs: Map<string, Output>;
  revision: number;
  hasFailed: boolean;
}

/**
 * Compiled results, kept for as long as their inputs stay the same. The disk is asked each time,
 * so no answer is stale even where a watcher misses an edit. Calls that overlap share one result.
 */
export class Outputs {
  readonly #owners = new Map<string, Owner>();

  readonly #listeners: ChangeListener[] = [];
  #changes = 0;

  constructor(private readonly observer?: Observer) {}

  /** Whether inputs may change. A build takes the disk to stand still, and notes none. */
  get isLive(): boolean {
    return !!this.observer;
  }

  /** Whether `onChange` hears of all that `watch` was given. A network drive may still keep silent. */
  get isWatched(): boolean {
    return this.observer?.isWatching() ?? false;
  }

  /** Has a file or folder watched, be it there or not, with no question to the disk on each request. */
  watch(input: string): void {
    this.observer?.onInput(input);
  }

  onChange(listener: ChangeListener): void {
    this.#listeners.push(listener);
  }

  get<T>(ownerName: string, kind: string, compile: (track: Track) => T | Promise<T>): Promise<T> {
    const owner = this.#ownerNamed(ownerName);
    dropIfStale(owner, kind);
    const known = owner.outputs.get(kind);
    if (known) return known.value as Promise<T>;

    const start = Date.now();
    const stamps = new Map<string, string>();
    const track: Track = (input) => {
      if (!this.observer || stamps.has(input)) return;
      this.observer.onInput(input);
      stamps.set(input, stampOf(input, start));
      if (stamps.get(input) === UNSETTLED) this.observer.onUnsettled();
    };
    const value = (async () => compile(track))();
    owner.outputs.set(kind, { value, stamps });
    const changesBefore = this.#changes;
    value.catch((error: unknown) => {
      owner.hasFailed = true;
      if (owner.outputs.get(kind)?.value !== value) return;
      // The mend may have been saved while it ran.
      if (error instanceof TimeoutError && this.#changes > changesBefore) owner.revision++;
      owner.outputs.delete(kind);
    });
    return value;
  }

  /** A number that rises whenever something that was compiled for this owner goes out of date. */
  revisionOf(ownerName: string): number {
    const owner = this.#ownerNamed(ownerName);
    for (const kind of owner.outputs.keys()) dropIfStale(owner, kind);
    return owner.revision;
  }

  /** A failed compilation does not say what it read, so any change may have mended it. */
  noteChange(changed: string | undefined): void {
    this.#changes++;
    for (const listener of this.#listeners) listener(changed);
    for (const owner of this.#owners.values()) {
      if (owner.hasFailed) owner.revision++;
      owner.hasFailed = false;
    }
  }

  /** Any change may mend what failed. */
  noteFailure(ownerName: string): void {
    this.#ownerNamed(ownerName).hasFailed = true;
  }

  /** What was shown for this owner no longer holds, though no input has changed. */
  outdate(ownerName: string): void {
    this.#ownerNamed(ownerName).revision++;
    this.observer?.onUnsettled();
  }

  forget(ownerName: string): void {
    this.#owners.delete(ownerName);
  }

  #ownerNamed(name: string): Owner {
    const owner = this.#owners.get(name) ?? { outputs: new Map(), revision: 0, hasFailed: false };
    this.#owners.set(name, owner);
    return owner;
  }
}

function dropIfStale(owner: Owner, kind: string): void {
  for (const [input, stamp] of owner.outputs.get(kind)?.stamps ?? []) {
    if (stamp === stampOf(input)) continue;
    owner.outputs.delete(kind);
    owner.revision++;
    return;
  }
}

/** An input that changed after `readAt` may have been read before it did, so nothing matches it. */
function stampOf(input: string, readAt = Infinity): string {
  const stats = stat(input);
  if (!stats) return 'absent';
  const { ino, size, ctimeMs, mtimeMs } = stats;
  const changedBy = Math.floor(ctimeMs) + (stats.isDirectory() ? CLOCK_TICK_MS : 0);
  const isUnsettled = changedBy > readAt && ctimeMs <= Date.now() + 1;
  return isUnsettled ? UNSETTLED : `${ino} ${size} ${ctimeMs} ${mtimeMs}`;
}
