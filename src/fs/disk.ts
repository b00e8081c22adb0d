import fs from 'node:fs';
import path from 'node:path';

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG']);
const NO_THROW = { throwIfNoEntry: false };

/** Whether Yarn's Plug'n'Play has taken over `fs` and `require`. */
export const IS_PNP = 'pnp' in process.versions;

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null)?.code;
}

export function isAbsence(error: unknown): boolean {
  return ABSENT.has(codeOf(error) ?? '');
}

/** Gives `undefined` where nothing is at `target`. Any other failure, such as `EACCES`, is thrown. */
export function ifPresent<T>(read: (target: string) => T, target: string): T | undefined {
  if (target.includes('\0')) return undefined;
  try {
    return read(target);
  } catch (error) {
    if (isAbsence(error)) return undefined;
    throw error;
  }
}

/** Follows links, so a dangling one is absent. */
export function stat(target: string): fs.Stats | undefined {
  return ifPresent((file) => fs.statSync(file, NO_THROW), target);
}

export function lstat(target: string): fs.Stats | undefined {
  return ifPresent((file) => fs.lstatSync(file, NO_THROW), target);
}

export function isFile(target: string): boolean {
  return stat(target)?.isFile() ?? false;
}

export function isFolder(target: string): boolean {
  return stat(target)?.isDirectory() ?? false;
}

export function readEntries(folder: string): fs.Dirent[] {
  return fs.readdirSync(folder, { withFileTypes: true });
}

/** None, for a folder that is not there. */
export function entriesIn(folder: string): fs.Dirent[] {
  return ifPresent(readEntries, folder) ?? [];
}

/** The real path of an absolute `target`. What does not exist of it is kept as written. */
export function realPath(target: string): string {
  // Only by its virtual path does Yarn know a package's peers.
  if (IS_PNP && target.includes('__virtual__')) return target;
  const real = ifPresent((file) => fs.realpathSync.native(file), target);
  if (real !== undefined) return real;
  const parent = path.dirname(target);
  return parent === target ? target : childPath(realPath(parent), path.basename(target));
}

/** `path.join` for one plain name, without the cost of normalizing. */
export function childPath(folder: string, name: string): string {
  return folder.endsWith(path.sep) ? folder + name : folder + path.sep + name;
}

/** Whether `target` is `folder` or lies below it. Both are absolute and normalized. */
export function contains(folder: string, target: string): boolean {
  return target === folder || target.startsWith(childPath(folder, ''));
}

/** The names on the way from `folder` down to `target`. */
export function segmentsBetween(folder: string, target: string): string[] {
  return target === folder ? [] : path.relative(folder, target).split(path.sep);
}

/** `folder`, then each folder above it. */
export function* upwardFrom(folder: string): Generator<string> {
  for (let current = folder; ; current = path.dirname(current)) {
    yield current;
    if (current === path.dirname(current)) return;
  }
}

/** `start`, or the nearest folder above it, that holds a file called `name`. */
export function nearestFolderWith(name: string, start: string): string | undefined {
  return [...upwardFrom(start)].find((folder) => isFile(childPath(folder, name)));
}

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
