// What the commands that rewrite files share.

import path from 'node:path';
import type { Command } from 'commander';
import { packageFolderOf } from '../core/declarations/manifest';
import { lstat, realPath } from '../fs/disk';
import type { Apply } from '../fs/transaction';
import { JOURNAL } from '../fs/transaction/change';
import { globalsOf } from './arguments';
import { pantryFolder } from './current-pantry';
import { printDiff, printNote } from './terminal';

export const DRY_RUN = ['--dry-run', 'print the change as a diff, and write nothing'] as const;

/** Runs `work` in a transaction on the package in `folder`. */
export function inTransaction<T>(folder: string, work: (apply: Apply) => Promise<T>): Promise<T> {
  const { transaction } = require('../fs/transaction') as typeof import('../fs/transaction');
  return transaction(realPath(folder), work, printNote);
}

/** The same for the command's pantry. A dry run prints a diff, unless stdout is for `--json`. */
export function rewritePantry<T>(
  command: Command,
  work: (apply: Apply) => Promise<T>,
  isDryRun = false,
): Promise<T> {
  const folder = packageFolderOf(pantryFolder(command));
  if (!isDryRun) return inTransaction(folder, work);
  const { diffOf } = require('../analysis/fix/diff') as typeof import('../analysis/fix/diff');
  return work((change) => {
    if (!globalsOf(command).json) printDiff(diffOf(change, folder));
  });
}

/** A command that only reads never undoes anything, but what it reads may be half changed. */
export function warnOfInterruptedChange(command: Command): void {
  const { fix, check, dryRun } = command.opts<Record<string, boolean | undefined>>();
  const writes = ['init', 'new', 'move', 'exports'].includes(command.name()) || fix;
  if (writes && !check && !dryRun) return;
  if (!lstat(path.join(pantryFolder(command), JOURNAL))) return;
  printNote(
    'A roux command is changing this pantry, or was interrupted. Run it again to undo what it left.',
  );
}
