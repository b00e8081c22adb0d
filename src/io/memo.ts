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
export function recall<T>(memo: Memo | undefined, read: (target: string) => T, target: string): T {
  if (!memo) return read(target);
  const table = memo.tableOf<T>(read);
  if (!table.has(target)) table.set(target, read(target));
  return table.get(target) as T;
}
