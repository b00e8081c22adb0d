import fs from 'node:fs';
import os from 'node:os';
import { codeOf, ifPresent, stat } from './disk';
import { readText } from './text';

/** Whether a process on another machine still runs cannot be told, so its lock counts for a while. */
const FOREIGN_LOCK_MS = 10 * 60_000;

/** When this process began. In a container, the one before it may have had the same id. */
const STARTED = Date.now() - process.uptime() * 1000;

/** Creates `file`, unless a process that still runs has. Returns whether it did. */
export function takeLock(file: string): boolean {
  for (const isLastTry of [false, true]) {
    try {
      fs.writeFileSync(file, `${process.pid} ${os.hostname()}`, { flag: 'wx' });
      return true;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') {
        // A full disk has room for the file, but not for its content.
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
  const [pid, host] = ifPresent(readText, file)?.split(' ') ?? [];
  // An empty one is still being written.
  if (!pid) return Date.now() - takenAt < 5000;
  if (host !== os.hostname()) return Date.now() - takenAt < FOREIGN_LOCK_MS;
  if (Number(pid) === process.pid) return takenAt >= STARTED;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
