// The pantry that a command works on: finding it, loading it, and changing its files.

import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { MANIFEST, packageFolderOf, readManifest } from '../core/declarations/manifest';
import { initialize } from '../core/discovery/initialize';
import type { Pantry } from '../core/model/pantry';
import { contains, lstat, nearestFolderWith, realPath } from '../fs/disk';
import type { Apply } from '../fs/transaction';
import { JOURNAL } from '../fs/transaction/change';
import { globalsOf } from './arguments';
import { printDiff, printNote } from './terminal';

export interface CurrentPantry {
  name: string;
  path: string;
}

function pantryFolder(command: Command): string {
  const nearest = nearestFolderWith(MANIFEST, process.cwd());
  return path.resolve(globalsOf(command).pantry ?? nearest ?? '.');
}

export function locatePantry(command: Command): CurrentPantry {
  const folder = pantryFolder(command);
  return { name: pantryNameOf(folder), path: folder };
}

export function pantryNameOf(folder: string): string {
  const name = readManifest(folder)?.name;
  return typeof name === 'string' ? name : path.basename(folder);
}

export async function currentPantry(command: Command): Promise<Pantry> {
  return initialize(locatePantry(command));
}

type Work<T> = (apply: Apply) => Promise<T>;

export function inTransaction<T>(folder: string, work: Work<T>): Promise<T> {
  const { transaction } = require('../fs/transaction') as typeof import('../fs/transaction');
  return transaction(realPath(folder), work, printNote);
}

/** Runs `work` in a transaction on the command's pantry. With `--dry-run`, it only prints diffs. */
export function rewritePantry<T>(command: Command, work: Work<T>): Promise<T> {
  const folder = packageFolderOf(pantryFolder(command));
  if (!command.getOptionValue('dryRun')) return inTransaction(folder, work);
  const { diffOf } = require('../analysis/fix/diff') as typeof import('../analysis/fix/diff');
  return work((change) => {
    if (!globalsOf(command).json) printDiff(diffOf(change, folder));
  });
}

/** Keeps a built site out of `npm pack`, unless the package already lists its `files`. */
export function keepUnpublished(site: string, packageFolder: string): void {
  const manifest = readManifest(packageFolder);
  const file = path.join(realPath(path.resolve(site)), '.npmignore');
  if (manifest && !manifest.files && contains(realPath(packageFolder), file) && !lstat(file))
    fs.writeFileSync(file, '*\n');
}

/** Runs before every command, because a pantry with a journal may be half changed. */
export function warnOfUnfinishedChange(command: Command): void {
  if (!lstat(path.join(pantryFolder(command), JOURNAL))) return;
  printNote(
    'Another roux command is changing this pantry, or was interrupted. ' +
      'Any command that writes first recovers from an interruption.',
  );
}
