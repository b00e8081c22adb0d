import fs from 'node:fs';
import { codeOf } from '../disk';

export interface Owner {
  uid: number;
  gid: number;
}

export function ownerOf({ uid, gid }: Owner): Owner {
  return { uid, gid };
}

/** Returns false where the system forbids it: only root may give a file to another user. */
export function setOwner(file: string, { uid, gid }: Owner, current = fs.lstatSync(file)): boolean {
  if (current.uid === uid && current.gid === gid) return true;
  try {
    fs.lchownSync(file, uid, gid);
    return true;
  } catch (error) {
    // EINVAL is for an owner that the container's user namespace does not map.
    if (codeOf(error) !== 'EPERM' && codeOf(error) !== 'EINVAL') throw error;
    // The group alone lets the owner go on writing a shared file.
    if (current.uid !== uid) setOwner(file, { uid: current.uid, gid }, current);
    return false;
  }
}

/** What root creates in a user's folder goes to that user, who could not edit it otherwise. */
export function inheritOwner(file: string, folder: string): void {
  if (process.getuid?.() === 0) setOwner(file, fs.statSync(folder));
}
