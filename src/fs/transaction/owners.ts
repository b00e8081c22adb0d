import fs from 'node:fs';
import { codeOf } from '../disk';

export interface Owner {
  uid: number;
  gid: number;
}

export function ownerOf({ uid, gid }: Owner): Owner {
  return { uid, gid };
}

/** Returns `false` if it is not permitted: only root may give a file to another user. */
export function setOwner(file: string, { uid, gid }: Owner, current = fs.lstatSync(file)): boolean {
  if (current.uid === uid && current.gid === gid) return true;
  try {
    fs.lchownSync(file, uid, gid);
    return true;
  } catch (error) {
    // EINVAL means that the container's user namespace does not map the owner.
    if (codeOf(error) !== 'EPERM' && codeOf(error) !== 'EINVAL') throw error;
    // Keep at least the group, so that the previous owner can still write a shared file.
    if (current.uid !== uid) setOwner(file, { uid: current.uid, gid }, current);
    return false;
  }
}

/** As root, gives a new file to the folder's owner, who could not edit it otherwise. */
export function inheritOwner(file: string, folder: string): void {
  if (process.getuid?.() === 0) setOwner(file, fs.statSync(folder));
}
