// Makes a command's changes to a pantry all-or-nothing, even if the process is killed.
//
// A command plans a `Change` (`change.ts`). `apply.ts` performs it in steps, recording each in the
// journal first (`journal.ts`). If anything fails before the commit, `undo.ts` reverts the steps.
// After a crash, the next transaction finds the journal and does the same.

import fs from 'node:fs';
import path from 'node:path';
import { onExit } from 'signal-exit';
import { nextTurn } from '../../async/timers';
import { formatError } from '../../core/model/roux-error';
import { takeLock } from '../lock';
import { applyChange, ConflictError, type Warn } from './apply';
import type { Change } from './change';
import { Journal } from './journal';
import { completedMove, expectUndoable, removeBackups, undo } from './undo';

const LOCK = '.roux-lock';

export type Apply = (change: Change) => void;
type Work<T> = (apply: Apply) => T | Promise<T>;

/**
 * Locks a package, recovers from any interrupted run, and runs `work`. The changes that `work`
 * applies are kept only if it succeeds. Plan them inside `work`, so that the lock covers the reads.
 *
 * @param folder The real path of the package.
 * @throws If another command holds the lock, a file was edited after it was read, or a write fails.
 * The changes are then rolled back.
 */
export async function transaction<T>(folder: string, work: Work<T>, warn: Warn): Promise<T> {
  const journal = new Journal(folder);
  const unlock = lock(folder);
  const removeExitHandler = onExit(() => {
    finishOrUndo(journal, warn);
    unlock();
  });
  try {
    recover(journal, warn);
    return await runAndCommit(journal, work, warn);
  } finally {
    removeExitHandler();
    cleanUp(unlock, warn);
  }
}

async function runAndCommit<T>(journal: Journal, work: Work<T>, warn: Warn): Promise<T> {
  let result: T;
  try {
    result = await work((change) =>
      explainFailure(journal.folder, () => applyChange(change, journal, warn)),
    );
    if (journal.steps.length === 0) return result;
    // Wait one full turn of the event loop, so that a pending Ctrl+C arrives before the commit.
    await nextTurn();
    await nextTurn();
    explainFailure(journal.folder, () => journal.record({ type: 'commit' }));
  } catch (error) {
    rollBack(journal, error, warn);
    throw error;
  }
  cleanUp(() => finishOrUndo(journal, warn), warn);
  return result;
}

/** Locks the package, and returns a function that unlocks it. */
function lock(folder: string): () => void {
  const file = path.join(folder, LOCK);
  try {
    fs.accessSync(folder, fs.constants.W_OK);
  } catch {
    // A read-only folder needs no lock: nothing can change, since no journal can be written.
    return () => {};
  }
  if (!explainFailure(folder, () => takeLock(file))) {
    throw new Error(
      `Nothing was changed, since another roux command is changing ${folder}.\n` +
        `If none is running, delete ${file}.`,
    );
  }
  return () => fs.rmSync(file, { force: true });
}

function recover(journal: Journal, warn: Warn): void {
  try {
    journal.load();
    const [last, move] = [journal.steps.at(-1), completedMove(journal.steps)];
    finishOrUndo(journal, warn, { isTrusted: false });
    if (!last) return;
    const outcome = last.type === 'commit' ? 'finished' : 'undone';
    warn(`An earlier roux command was interrupted. Its change is now ${outcome}.`);
    if (move && outcome === 'undone') {
      warn(
        `${move.to} is back at ${move.from}. If you edited references since, run \`roux check\`.`,
      );
    }
  } catch (error) {
    throw new Error(
      `An interrupted roux command left ${journal.file}, which cannot be undone: ${formatError(error)}.\n` +
        'Fix that and try again, or restore the files yourself and delete the journal.',
      { cause: error },
    );
  }
}

/** Cleans up if the journal is committed, or else undoes it. One from disk is not trusted. */
function finishOrUndo(journal: Journal, warn: Warn, { isTrusted = true } = {}): void {
  const isCommitted = journal.steps.at(-1)?.type === 'commit';
  if (!isCommitted) expectUndoable(journal.steps);
  for (const step of journal.steps.toReversed()) {
    if (!isTrusted) journal.expectInside(step);
    if (isCommitted) {
      removeBackups(step);
    } else {
      undo(step, warn);
      journal.dropLast();
    }
  }
  journal.remove();
}

function rollBack(journal: Journal, cause: unknown, warn: Warn): void {
  try {
    finishOrUndo(journal, warn);
  } catch (error) {
    throw new Error(
      `The change failed: ${formatError(cause instanceof Error ? (cause.cause ?? cause) : cause)}\n` +
        `Undoing it failed too: ${formatError(error)}\nOnce that is resolved, the next roux command that writes will undo it.`,
      { cause: error },
    );
  }
}

function explainFailure<T>(folder: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const cause = `${error instanceof ConflictError ? '' : `a write in ${folder} failed: `}${formatError(error)}`;
    throw new Error(`Nothing was changed, since ${cause}`, { cause: error });
  }
}

/** A failed cleanup is only a warning: the outcome is final, and the next run cleans up. */
function cleanUp(action: () => void, warn: Warn): void {
  try {
    action();
  } catch (error) {
    warn(
      `Could not remove a temporary file. The next roux command that writes will remove it: ${formatError(error)}`,
    );
  }
}
