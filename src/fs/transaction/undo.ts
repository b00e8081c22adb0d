// Undoes the steps of the journal. A step may be complete, partly performed or partly undone.

import fs from 'node:fs';
import { entriesIn, ifExists, isFolder, lstat } from '../disk';
import type { Warn } from './apply';
import { isOldPathInUse } from './change';
import { hashOf, temporaryFilesOf, type FileWrite, type Step } from './journal';
import { setOwner } from './owners';

/** The folder move in `steps`, if it was completed. */
export function completedMove(steps: readonly Step[]): { from: string; to: string } | undefined {
  const from = steps.find((step) => step.type === 'park');
  const to = steps.find((step) => step.type === 'unpark');
  if (!from || !to || lstat(to.parked) || !lstat(to.path)) return undefined;
  return { from: from.path, to: to.path };
}

/** Call this before undoing anything, so that a folder is not left under its temporary name. */
export function expectUndoable(steps: readonly Step[]): void {
  const move = completedMove(steps);
  if (move && isOldPathInUse(move)) throw pathInUseError(move.to, move.from);
}

function pathInUseError(folder: string, oldPath: string): Error {
  return new Error(`${folder} belongs at ${oldPath}, which exists. Keep one of the two`);
}

export function undo(step: Step, warn: Warn): void {
  switch (step.type) {
    case 'write':
      for (const file of step.files) undoWrite(file, step.id, warn);
      break;
    case 'park':
      if (!lstat(step.parked)) break;
      if (lstat(step.path)) throw pathInUseError(step.parked, step.path);
      fs.renameSync(step.parked, step.path);
      break;
    case 'unpark':
      if (!lstat(step.parked) && lstat(step.path)) fs.renameSync(step.path, step.parked);
      break;
    case 'mkdir':
      if (isFolder(step.path) && entriesIn(step.path).length === 0) fs.rmdirSync(step.path);
      break;
    case 'rmdir':
      if (!lstat(step.path)) fs.mkdirSync(step.path);
      if (!fs.lstatSync(step.path).isDirectory()) break;
      setOwner(step.path, step.owner);
      if (fs.lstatSync(step.path).mode !== step.mode) fs.chmodSync(step.path, step.mode);
      break;
    case 'relink':
      if (lstat(step.path)?.isSymbolicLink() && fs.readlinkSync(step.path) === step.after) {
        fs.unlinkSync(step.path);
      }
      if (!lstat(step.path)) fs.symlinkSync(step.before, step.path);
      if (fs.lstatSync(step.path).isSymbolicLink()) setOwner(step.path, step.owner);
  }
}

/** Deletes only content that roux wrote or that has a copy, so a user's edit is never lost. */
function undoWrite({ path: file, before, after }: FileWrite, id: string, warn: Warn): void {
  const { temporary, backup } = temporaryFilesOf(file, id);
  const current = hashAt(file);
  const isReplaced = lstat(backup) && !lstat(temporary);

  if (before === undefined) {
    if (current === after) fs.unlinkSync(file);
  } else if (!isReplaced) {
    removeIfPresent(backup);
  } else if (current === after || current === undefined) {
    fs.renameSync(backup, file);
  } else if (hashAt(backup) === before) {
    if (current !== before)
      warn(`${file} was edited after roux rewrote it, so it keeps both changes.`);
    fs.unlinkSync(backup);
  } else {
    warn(
      `${file} was edited both before and after roux rewrote it. The first edit is in ${backup}.`,
    );
  }
  removeIfPresent(temporary);
}

/** Call this only after the commit, when nothing will be undone. */
export function removeBackups(step: Step): void {
  if (step.type !== 'write') return;
  for (const { path } of step.files) removeIfPresent(temporaryFilesOf(path, step.id).backup);
}

function hashAt(file: string): string | undefined {
  return lstat(file)?.isFile() ? hashOf(fs.readFileSync(file)) : undefined;
}

function removeIfPresent(file: string): void {
  ifExists(fs.unlinkSync, file);
}
