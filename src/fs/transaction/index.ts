// Every command that rewrites a pantry does so in one transaction.

import fs from 'node:fs';
import path from 'node:path';
import { onExit } from 'signal-exit';
import { takeLock } from '../lock';
import { nextTurn } from '../../async/timers';
import { formatError } from '../../core/model/roux-error';
import { applyChange, ConflictError, type Warn } from './apply';
import type { Change } from './change';
import { Journal } from './journal';
import { expectUndoable, completedMove, removeBackups, undo } from './undo';

const LOCK = '.roux-lock';

export type Apply = (change: Change) => void;

/**
 * Locks a package, recovers from an interrupted run, and runs `work`. The changes that
 * `work` applies stand only if it resolves. Plan inside it, so that the lock covers the reads too.
 *
 * @param folder The real path of the package.
 * @throws If another command holds the lock, if a file is no longer what was read, or if a write
 * fails. Everything is then as it was.
 */
export async function transaction<T>(
  folder: string,
  work: (apply: Apply) => T | Promise<T>,
  warn: Warn,
): Promise<T> {
  const journal = new Journal(folder);
  const unlock = lock(folder);
  const stopListening = onExit(() => {
    finishOrUndo(journal, warn);
    unlock();
  });
  try {
    recover(journal, warn);
    return await run(journal, work, warn);
  } finally {
    stopListening();
    cleanUp(unlock, warn);
  }
}

async function run<T>(
  journal: Journal,
  work: (apply: Apply) => T | Promise<T>,
  warn: Warn,
): Promise<T> {
  let result: T;
  try {
    result = await work((change) =>
      writing(journal.folder, () => applyChange(change, journal, warn)),
    );
    if (journal.steps.length === 0) return result;
    // A Ctrl+C during synchronous work is delivered within one full turn of the event loop.
    await nextTurn();
    await nextTurn();
    writing(journal.folder, () => journal.record({ type: 'commit' }));
  } catch (error) {
    rollBack(journal, error, warn);
    throw error;
  }
  cleanUp(() => finishOrUndo(journal, warn), warn);
  return result;
}

/** Returns a function that releases it. */
function lock(folder: string): () => void {
  const file = path.join(folder, LOCK);
  try {
    fs.accessSync(folder, fs.constants.W_OK);
  } catch {
    // No journal can be written either, so only a command with nothing to change will succeed.
    return () => {};
  }
  if (!writing(folder, () => takeLock(file))) {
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

/** Finishes a committed transaction, and undoes any other. */
function finishOrUndo(journal: Journal, warn: Warn, { isTrusted = true } = {}): void {
  const isCommitted = journal.steps.at(-1)?.type === 'commit';
  if (!isCommitted) expectUndoable(journal.steps);
  for (const step of [...journal.steps].reverse()) {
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

function writing<T>(folder: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const cause = `${error instanceof ConflictError ? '' : `a write in ${folder} failed: `}${formatError(error)}`;
    throw new Error(`Nothing was changed, since ${cause}`, { cause: error });
  }
}

/** The outcome is settled by now, and the next run removes what this one cannot. */
function cleanUp(action: () => void, warn: Warn): void {
  try {
    action();
  } catch (error) {
    warn(`A temporary file is left until the next roux command that writes: ${formatError(error)}`);
  }
}
