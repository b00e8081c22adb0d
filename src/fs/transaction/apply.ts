// Makes a change, and records each step in the journal first.

import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { codeOf, contains, entriesIn, ifPresent, lstat, upwardFrom } from '../disk';
import { pathAfter, type Change, type FolderMove, type Rewrite } from './change';
import { hashOf, temporaryFilesOf, type Journal } from './journal';
import { inheritOwner, ownerOf, setOwner } from './owners';

const NO_HARD_LINKS = ['EPERM', 'ENOTSUP', 'ENOSYS', 'EMLINK'];

/** A file is no longer what the change was planned from. */
export class ConflictError extends Error {
  constructor(file: string) {
    super(`${file} was edited while roux ran. Try again.`);
  }
}

export type Warn = (message: string) => void;

export function applyChange(change: Change, journal: Journal, warn: Warn): void {
  const { rewrites, move, unchanged = [] } = change;
  const id = randomBytes(4).toString('hex');
  if (move) moveFolder(move, id, journal);
  const moved = rewrites.map((each) => ({ ...each, file: pathAfter(move, each.file) }));
  if (moved.length > 0) writeFiles(moved, id, journal, warn);
  for (const { file, bytes } of unchanged) {
    const current = ifPresent((each) => fs.readFileSync(each), pathAfter(move, file));
    if (current && !current.equals(bytes)) throw new ConflictError(file);
  }
}

/** It is parked under a third name: the new one may differ in case alone, or lie inside the old. */
function moveFolder(move: FolderMove, id: string, journal: Journal): void {
  const { from, to, relinks } = move;
  const parked = path.join(journal.folder, `${path.basename(from)}.roux-${id}`);
  journal.record({ type: 'park', path: from, parked });
  fs.renameSync(from, parked);

  for (const group of upwardFrom(path.dirname(from))) {
    const isNeeded = group !== to && contains(group, to);
    if (isNeeded || entriesIn(group).length > 0) break;
    const stats = fs.lstatSync(group);
    journal.record({ type: 'rmdir', path: group, mode: stats.mode, owner: ownerOf(stats) });
    fs.rmdirSync(group);
  }
  makeFolder(path.dirname(to), journal);
  journal.record({ type: 'unpark', path: to, parked });
  fs.renameSync(parked, to);

  for (const { file, before, after } of relinks) {
    const link = pathAfter(move, file);
    if (ifPresent((each) => fs.readlinkSync(each), link) !== before) throw new ConflictError(file);
    const owner = ownerOf(fs.lstatSync(link));
    journal.record({ type: 'relink', path: link, before, after, owner });
    fs.unlinkSync(link);
    fs.symlinkSync(after, link);
    setOwner(link, owner);
  }
}

function makeFolder(folder: string, journal: Journal): void {
  if (lstat(folder)) return;
  makeFolder(path.dirname(folder), journal);
  journal.record({ type: 'mkdir', path: folder });
  fs.mkdirSync(folder);
  inheritOwner(folder, path.dirname(folder));
}

/**
 * A file is swapped, not written into, so no reader sees half of it and no hard link carries the
 * change out of the package. The old file stays as a backup, so undoing needs no room on the disk.
 */
function writeFiles(rewrites: Rewrite[], id: string, journal: Journal, warn: Warn): void {
  for (const { file, before } of rewrites) if (!before) makeFolder(path.dirname(file), journal);
  const files = rewrites.map(({ file, before, after }) => ({
    path: file,
    before: before && hashOf(before),
    after: hashOf(after),
  }));
  journal.record({ type: 'write', id, files });

  for (const rewrite of rewrites) stage(rewrite, temporaryFilesOf(rewrite.file, id).staged, warn);
  for (const { file, before } of rewrites) {
    const { staged, backup } = temporaryFilesOf(file, id);
    if (before) {
      linkOrCopy(file, backup);
      fs.renameSync(staged, file);
      // Compared after the swap: the backup is the old file, so it shows any write up to then.
      if (!fs.readFileSync(backup).equals(before)) throw new ConflictError(file);
    } else {
      linkOrCopy(staged, file);
      fs.unlinkSync(staged);
    }
  }
}

function stage({ file, before, after }: Rewrite, staged: string, warn: Warn): void {
  const original = lstat(file);
  if (before ? !original?.isFile() : original) throw new ConflictError(file);
  // A rename would replace even a file that is marked read-only.
  if (original) fs.accessSync(file, fs.constants.W_OK);
  try {
    fs.writeFileSync(staged, after, { flag: 'wx', mode: original?.mode });
  } catch (error) {
    // Node's message for a full disk names no file.
    throw new Error(`${file}: ${(error as Error).message}`, { cause: error });
  }
  if (!original) return inheritOwner(staged, path.dirname(file));

  const current = fs.lstatSync(staged);
  if (!setOwner(staged, original, current)) warn(`Only root can keep the owner of ${file}.`);
  if (current.mode !== original.mode) fs.chmodSync(staged, original.mode);
}

/** Fails if `to` exists. */
function linkOrCopy(from: string, to: string): void {
  try {
    fs.linkSync(from, to);
  } catch (error) {
    if (!NO_HARD_LINKS.includes(codeOf(error) ?? '')) throw error;
    fs.copyFileSync(from, to, fs.constants.COPYFILE_EXCL);
  }
}
