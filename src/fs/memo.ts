import type { Dirent } from 'node:fs';
import path from 'node:path';
import { childPath, lstat, realPath } from './disk';

/**
 * Remembers file system reads for one run, such as a build or a check, during which the files are
 * assumed not to change. For results that outlive an edit, see `file-cache.ts`.
 */
export class Memo {
  /** @internal The entries of each folder that `Listings` has read. `null` if it may not be listed. */
  readonly listings = new Map<string, ReadonlyMap<string, Dirent> | null>();
  readonly #tables = new Map<unknown, Map<string, unknown>>();

  /** The results of one function, by argument. */
  tableOf<T>(kind: unknown): Map<string, T> {
    let table = this.#tables.get(kind);
    if (!table) this.#tables.set(kind, (table = new Map<string, unknown>()));
    return table as Map<string, T>;
  }
}

/** Returns `read(target)`. With a memo, `read` runs only once for each target. */
export function memoized<T>(
  memo: Memo | undefined,
  read: (target: string) => T,
  target: string,
): T {
  if (!memo) return read(target);
  const table = memo.tableOf<T>(read);
  if (!table.has(target)) table.set(target, read(target));
  return table.get(target) as T;
}

/** `realPath` makes a system call for every folder of a path. With a memo, this makes one at most. */
export function memoizedRealPath(memo: Memo | undefined, target: string): string {
  if (!memo) return realPath(target);
  const table = memo.tableOf<string>(realPath);
  if (!table.has(target)) {
    const [folder, name] = [path.dirname(target), path.basename(target)];
    const entry = memo.listings.get(folder)?.get(name) ?? lstat(target);
    const isPlain = entry?.isSymbolicLink() === false;
    const real = isPlain ? childPath(memoized(memo, realPath, folder), name) : realPath(target);
    table.set(target, real);
  }
  return table.get(target)!;
}
