import type { Dirent } from 'node:fs';
import path from 'node:path';
import { childPath, entriesIn, lstat, realPath } from './disk';

/** What the disk has said, kept for one piece of work: a build, a compilation or a graph. */
export class Memo {
  readonly #answers = new Map<unknown, Map<string, unknown>>();

  /** The answers to one kind of question, by what was asked. */
  tableOf<T>(kind: unknown): Map<string, T> {
    let table = this.#answers.get(kind);
    if (!table) this.#answers.set(kind, (table = new Map<string, unknown>()));
    return table as Map<string, T>;
  }
}

/** `read(target)`, at most once where there is a memo. */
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

/** `realPath` asks the disk about every folder on the way. With a memo, one question at most will do. */
export function memoizedRealPath(memo: Memo | undefined, target: string): string {
  if (!memo) return realPath(target);
  const table = memo.tableOf<string>(realPath);
  if (!table.has(target)) {
    const [folder, name] = [path.dirname(target), path.basename(target)];
    const listed = memo
      .tableOf<Dirent[]>(entriesIn)
      .get(folder)
      ?.find((entry) => entry.name === name);
    const isPlain = (listed ?? lstat(target))?.isSymbolicLink() === false;
    table.set(
      target,
      isPlain ? childPath(memoized(memo, realPath, folder), name) : realPath(target),
    );
  }
  return table.get(target)!;
}
