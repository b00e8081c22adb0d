// A lock file that records its owner's process id and host name.
//
// `proper-lockfile` does not fit: it judges a lock by its age, and refreshes it from a timer. The
// run after a `kill -9` would have to wait for the lock to expire, and a long synchronous step
// would block the timer and lose the lock. Checking whether the owner is alive has neither problem.

import fs from 'node:fs';
import os from 'node:os';
import { codeOf, ifExists, stat } from './disk';
import { readText } from './text';

/** A process on another machine cannot be checked, so its lock expires after this time. */
const REMOTE_LOCK_TIMEOUT_MS = 10 * 60_000;

/** In a container, an earlier process may have had our id. Its lock is older than this time. */
const PROCESS_START_MS = Date.now() - process.uptime() * 1000;

/** Creates `file`, unless a running process holds it. Delete the file to release the lock. */
export function takeLock(file: string): boolean {
  for (const isLastTry of [false, true]) {
    try {
      fs.writeFileSync(file, `${process.pid} ${os.hostname()}`, { flag: 'wx' });
      return true;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') {
        // On a full disk the file may have been created empty.
        if (stat(file)?.size === 0) fs.rmSync(file, { force: true });
        throw error;
      }
      if (isLastTry || isHeld(file)) break;
      fs.rmSync(file, { force: true });
    }
  }
  return false;
}

function isHeld(file: string): boolean {
  const takenAt = stat(file)?.mtimeMs ?? 0;
  const [pid, host] = ifExists(readText, file)?.split(' ') ?? [];
  // An empty lock file may still be being written.
  if (!pid) return Date.now() - takenAt < 5000;
  if (host !== os.hostname()) return Date.now() - takenAt < REMOTE_LOCK_TIMEOUT_MS;
  if (Number(pid) === process.pid) return takenAt >= PROCESS_START_MS;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
