import fs from 'node:fs';
import path from 'node:path';
import { contains, entriesIn, lstat, upwardFrom } from '../io/disk';
import { replaceFiles } from '../io/replace-files';
import { explain } from '../model/roux-error';
import { placeAfter, type Change, type FolderMove } from './change';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Does something, and remembers how to take it back. */
type Step = (action: () => void, undo: () => void) => void;

/** Makes the whole change or, if any part of it fails, none. */
export function applyChange({ folder, rewrites, move }: Change): void {
  const undos: (() => void)[] = [];
  const step: Step = (action, undo) => {
    action();
    undos.unshift(undo);
  };
  // With a listener, a signal waits for synchronous work to end.
  const wait = (): void => {};
  for (const signal of SIGNALS) process.on(signal, wait);
  try {
    if (move) moveFolder(move, folder, step);
    replaceFiles(new Map(rewrites.map(({ file, after }) => [placeAfter(move, file), after])));
  } catch (error) {
    for (const undo of undos) undo();
    throw new Error(`Nothing was changed, since a write failed: ${explain(error)}`, {
      cause: error,
    });
  } finally {
    for (const signal of SIGNALS) process.off(signal, wait);
  }
}

/** By way of a third name: the new one may differ in letter case alone, or lie inside the old. */
function moveFolder(move: FolderMove, top: string, step: Step): void {
  const { from, to, relinks } = move;
  const rename = (a: string, b: string): void =>
    step(
      () => fs.renameSync(a, b),
      () => fs.renameSync(b, a),
    );

  const parked = path.join(top, `${path.basename(from)}.roux-${process.pid}`);
  rename(from, parked);
  for (const group of upwardFrom(path.dirname(from))) {
    const isNeeded = group !== to && contains(group, to);
    if (isNeeded || entriesIn(group).length > 0) break;
    const { mode } = lstat(group)!;
    step(
      () => fs.rmdirSync(group),
      () => fs.mkdirSync(group, { mode }),
    );
  }
  for (const group of [...upwardFrom(path.dirname(to))].filter((each) => !lstat(each)).reverse()) {
    step(
      () => fs.mkdirSync(group),
      () => fs.rmdirSync(group),
    );
  }
  rename(parked, to);

  for (const { file, before, after } of relinks) {
    const link = placeAfter(move, file);
    step(
      () => fs.unlinkSync(link),
      () => fs.symlinkSync(before, link),
    );
    step(
      () => fs.symlinkSync(after, link),
      () => fs.unlinkSync(link),
    );
  }
}
