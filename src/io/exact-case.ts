import fs from 'node:fs';
import path from 'node:path';
import { childPath, lstat } from './disk';

/** Where `realpath` spells a name as the disk does. */
const REAL_PATH_TELLS_CASE = process.platform === 'darwin' || process.platform === 'win32';

/**
 * `lstat` of `name` in `folder`, with letter case matched even where the file system ignores it.
 * It lists the folder only as a last resort, so its cost does not grow with the folder.
 */
export function probe(folder: string, name: string): fs.Stats | undefined {
  const target = childPath(folder, name);
  const stats = lstat(target);
  if (!stats) return undefined;

  const otherCase = name === name.toUpperCase() ? name.toLowerCase() : name.toUpperCase();
  if (otherCase === name || !lstat(childPath(folder, otherCase))) return stats;

  const isExact =
    REAL_PATH_TELLS_CASE && !stats.isSymbolicLink()
      ? path.basename(fs.realpathSync.native(target)) === name
      : fs.readdirSync(folder).includes(name);
  return isExact ? stats : undefined;
}
