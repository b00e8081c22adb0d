// Applies a change. Each step is recorded in the journal before it is performed.

import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { ancestorsOf, codeOf, contains, entriesIn, ifExists, lstat } from '../disk';
import {
  pathAfter,
  pathMapperOf,
  type Change,
  type FolderMove,
  type Rename,
  type Rewrite,
} from './change';
import { hashOf, temporaryFilesOf, type Journal } from './journal';
import { inheritOwner, ownerOf, setOwner } from './owners';

const NO_HARD_LINK_CODES = ['EPERM', 'ENOTSUP', 'ENOSYS', 'EMLINK'];

/** A file was edited between planning the change and applying it. */
export class ConflictError extends Error {
  constructor(file: string) {
    super(`${file} was edited while roux ran. Try again.`);
  }
}

export type Warn = (message: string) => void;

export function applyChange(change: Change, journal: Journal, warn: Warn): void {
  const { rewrites, move, fileMoves = [], unchanged = [] } = change;
  const id = randomBytes(4).toString('hex');
  if (move) moveFolder(move, id, journal);
  for (const each of fileMoves) {
    makeFolder(path.dirname(each.to), journal);
    rename(each, id, journal);
  }
  const newPathOf = pathMapperOf(change);
  const moved = rewrites.map((each) => ({ ...each, file: newPathOf(each.file) }));
  if (moved.length > 0) writeFiles(moved, id, journal, warn);
  for (const { file, bytes } of unchanged) {
    const current = ifExists((each) => fs.readFileSync(each), newPathOf(file));
    if (current && !current.equals(bytes)) throw new ConflictError(file);
  }
}

/** "Parks" it under a temporary name: the new path may differ only in case, or be inside it. */
function moveFolder(move: FolderMove, id: string, journal: Journal): void {
  const { from, to, relinks } = move;
  const parked = path.join(journal.folder, `${path.basename(from)}.roux-${id}`);
  journal.record({ type: 'park', path: from, parked });
  fs.renameSync(from, parked);

  // Remove the parent folders that are now empty.
  for (const parent of ancestorsOf(path.dirname(from))) {
    const isNeeded = parent !== to && contains(parent, to);
    if (isNeeded || entriesIn(parent).length > 0) break;
    const stats = fs.lstatSync(parent);
    journal.record({ type: 'rmdir', path: parent, mode: stats.mode, owner: ownerOf(stats) });
    fs.rmdirSync(parent);
  }
  makeFolder(path.dirname(to), journal);
  journal.record({ type: 'unpark', path: to, parked });
  fs.renameSync(parked, to);
  for (const each of move.renames) rename(each, id, journal);

  for (const { file, before, after } of relinks) {
    const link = pathAfter(move, file);
    if (ifExists((each) => fs.readlinkSync(each), link) !== before) throw new ConflictError(file);
    const owner = ownerOf(fs.lstatSync(link));
    journal.record({ type: 'relink', path: link, before, after, owner });
    fs.unlinkSync(link);
    fs.symlinkSync(after, link);
    setOwner(link, owner);
  }
}

/** It is parked too, for a name that differs only in case. */
function rename({ from, to }: Rename, id: string, journal: Journal): void {
  const parked = `${from}.roux-${id}`;
  journal.record({ type: 'park', path: from, parked });
  fs.renameSync(from, parked);
  if (lstat(to)) throw new ConflictError(to);
  journal.record({ type: 'unpark', path: to, parked });
  fs.renameSync(parked, to);
}

function makeFolder(folder: string, journal: Journal): void {
  if (lstat(folder)) return;
  makeFolder(path.dirname(folder), journal);
  journal.record({ type: 'mkdir', path: folder });
  fs.mkdirSync(folder);
  inheritOwner(folder, path.dirname(folder));
}

/**
 * Replaces each file by renaming a new one over it. Readers never see a partial file, and hard
 * links outside the package are not affected. The old file is kept as a backup, so undoing needs no
 * free disk space.
 */
function writeFiles(rewrites: Rewrite[], id: string, journal: Journal, warn: Warn): void {
  for (const { file, before } of rewrites) if (!before) makeFolder(path.dirname(file), journal);
  const files = rewrites.map(({ file, before, after }) => ({
    path: file,
    before: before && hashOf(before),
    after: hashOf(after),
  }));
  journal.record({ type: 'write', id, files });

  for (const rewrite of rewrites) writeTemporaryFile(rewrite, id, warn);
  for (const { file, before } of rewrites) {
    const { temporary, backup } = temporaryFilesOf(file, id);
    if (before) {
      linkOrCopy(file, backup);
      fs.renameSync(temporary, file);
      // The backup is a hard link to the old file, so it has any edit made up to the rename.
      if (!fs.readFileSync(backup).equals(before)) throw new ConflictError(file);
    } else {
      linkOrCopy(temporary, file);
      fs.unlinkSync(temporary);
    }
  }
}

/** Writes the new content to a temporary file, with the original's owner and mode. */
function writeTemporaryFile({ file, before, after }: Rewrite, id: string, warn: Warn): void {
  const { temporary } = temporaryFilesOf(file, id);
  const original = lstat(file);
  if (before ? !original?.isFile() : original) throw new ConflictError(file);
  // A rename would replace even a file that is marked read-only.
  if (original) fs.accessSync(file, fs.constants.W_OK);
  try {
    fs.writeFileSync(temporary, after, { flag: 'wx', mode: original?.mode });
  } catch (error) {
    // Node's message for a full disk names no file.
    throw new Error(`${file}: ${(error as Error).message}`, { cause: error });
  }
  if (!original) return inheritOwner(temporary, path.dirname(file));

  const current = fs.lstatSync(temporary);
  if (!setOwner(temporary, original, current)) warn(`Only root can keep the owner of ${file}.`);
  if (current.mode !== original.mode) fs.chmodSync(temporary, original.mode);
}

/** Creates a hard link, or a copy if those are not supported. Fails if `to` exists. */
function linkOrCopy(from: string, to: string): void {
  try {
    fs.linkSync(from, to);
  } catch (error) {
    if (!NO_HARD_LINK_CODES.includes(codeOf(error) ?? '')) throw error;
    fs.copyFileSync(from, to, fs.constants.COPYFILE_EXCL);
  }
}
