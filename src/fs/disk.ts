// Synchronous file system and path helpers. A missing file gives `undefined` or `false`; any other
// failure, such as `EACCES`, is thrown.

import fs from 'node:fs';
import path from 'node:path';

const NOT_FOUND_CODES = new Set(['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG']);
const NO_THROW = { throwIfNoEntry: false };

/** Whether Yarn Plug'n'Play has patched `fs` and `require`. */
export const IS_PNP = 'pnp' in process.versions;

/** Whether `realpath` returns names in the letter case that they have on disk. */
const REALPATH_CORRECTS_CASE = process.platform === 'darwin' || process.platform === 'win32';

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null)?.code;
}

/** Whether an error means that the path does not exist. */
export function isNotFoundError(error: unknown): boolean {
  return NOT_FOUND_CODES.has(codeOf(error) ?? '');
}

/** Returns `read(target)`, or `undefined` if `target` does not exist. */
export function ifExists<T>(read: (target: string) => T, target: string): T | undefined {
  if (target.includes('\0')) return undefined;
  try {
    return read(target);
  } catch (error) {
    if (isNotFoundError(error)) return undefined;
    throw error;
  }
}

/** Follows symlinks, so a broken one counts as missing. */
export function stat(target: string): fs.Stats | undefined {
  return ifExists((file) => fs.statSync(file, NO_THROW), target);
}

export function lstat(target: string): fs.Stats | undefined {
  return ifExists((file) => fs.lstatSync(file, NO_THROW), target);
}

/** A string that changes whenever the file does. */
export function stampOf(stats: fs.Stats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.ctimeMs} ${stats.mtimeMs}` : 'absent';
}

export function isFile(target: string): boolean {
  return stat(target)?.isFile() ?? false;
}

export function isFolder(target: string): boolean {
  return stat(target)?.isDirectory() ?? false;
}

/**
 * A case-sensitive `lstat` of `name` in `folder`, even on a case-insensitive file system. It lists
 * the folder only as a last resort, because that is slow for a large one.
 */
export function lstatExactCase(folder: string, name: string): fs.Stats | undefined {
  const target = childPath(folder, name);
  const stats = lstat(target);
  if (!stats) return undefined;

  const otherCase = name === name.toUpperCase() ? name.toLowerCase() : name.toUpperCase();
  if (otherCase === name || !lstat(childPath(folder, otherCase))) return stats;

  const isExact =
    REALPATH_CORRECTS_CASE && !stats.isSymbolicLink()
      ? path.basename(fs.realpathSync.native(target)) === name
      : fs.readdirSync(folder).includes(name);
  return isExact ? stats : undefined;
}

/** The path of `segments` below `folder`, if it exists with exactly that letter case. */
export function findExact(folder: string, segments: readonly string[]): string | undefined {
  let current = folder;
  for (const name of segments) {
    if (!lstatExactCase(current, name)) return undefined;
    current = childPath(current, name);
  }
  return current;
}

export function readEntries(folder: string): fs.Dirent[] {
  return fs.readdirSync(folder, { withFileTypes: true });
}

/** The entries of a folder, or `[]` if it does not exist. */
export function entriesIn(folder: string): fs.Dirent[] {
  return ifExists(readEntries, folder) ?? [];
}

/** The real path of an absolute `target`. A part that does not exist is kept as written. */
export function realPath(target: string): string {
  // Yarn needs the virtual path to find a package's peer dependencies:
  // https://yarnpkg.com/advanced/lexicon#virtual-package
  if (IS_PNP && target.includes('__virtual__')) return target;
  const real = ifExists((file) => fs.realpathSync.native(file), target);
  if (real !== undefined) return real;
  const parent = path.dirname(target);
  return parent === target ? target : childPath(realPath(parent), path.basename(target));
}

/** `path.join` for one plain name, without the cost of normalizing. */
export function childPath(folder: string, name: string): string {
  return folder.endsWith(path.sep) ? folder + name : folder + path.sep + name;
}

/** Joins a `/`-separated name, such as an ingredient's, to `folder`. Symlinks are not resolved. */
export function pathIn(folder: string, name: string): string {
  if (name === '') return folder;
  return childPath(folder, path.sep === '/' ? name : name.replaceAll('/', path.sep));
}

/** Whether `target` is `folder` or is inside it. Both must be absolute and normalized. */
export function contains(folder: string, target: string): boolean {
  return target === folder || target.startsWith(childPath(folder, ''));
}

/** The segments of the relative path from `folder` to `target`. */
export function segmentsBetween(folder: string, target: string): string[] {
  return target === folder ? [] : path.relative(folder, target).split(path.sep);
}

/** Yields `folder`, then each of its ancestors. */
export function* ancestorsOf(folder: string): Generator<string> {
  for (let current = folder; ; current = path.dirname(current)) {
    yield current;
    if (current === path.dirname(current)) return;
  }
}

/** The nearest folder at or above `start` that contains a file called `name`. */
export function nearestFolderWith(name: string, start: string): string | undefined {
  return [...ancestorsOf(start)].find((folder) => isFile(childPath(folder, name)));
}
