import { contains, lstat } from '../disk';
import { byText } from '../../core/model/collections';

/** The file in a package's folder that records a change while it is made. */
export const JOURNAL = '.roux-journal';

/** All that a command is going to do to the disk. Paths are as they are before it. */
export interface Change {
  rewrites: Rewrite[];
  move?: FolderMove;
  /** Files that need no rewrite as they were read, but might once they are edited. */
  unchanged?: { file: string; bytes: Buffer }[];
}

/** A file's bytes, before and after. A file that exists is named by its real path. */
export interface Rewrite {
  file: string;
  /** None for a new file. */
  before?: Buffer;
  after: Buffer;
}

export interface FolderMove {
  from: string;
  to: string;
  /** The files and links that go along. */
  files: string[];
  /** Symbolic links that have to point elsewhere, with what each holds. */
  relinks: { file: string; before: string; after: string }[];
}

/** Where a path lies once the move is made. */
export function pathAfter(move: Pick<FolderMove, 'from' | 'to'> | undefined, file: string): string {
  return move && contains(move.from, file) ? move.to + file.slice(move.from.length) : file;
}

/** Every file that is rewritten or moved, where it lies now. */
export function filesOf({ rewrites, move }: Change): string[] {
  const edited = [...rewrites, ...(move?.relinks ?? [])].map(({ file }) => file);
  return [...new Set([...edited, ...(move?.files ?? [])])].sort(byText);
}

/** Whether something has been created at the old path of a folder that is moved. */
export function isOldPathInUse({ from, to }: Pick<FolderMove, 'from' | 'to'>): boolean {
  // The old path exists anyway if one path contains the other, ignoring case.
  const [old, fresh] = [from.toLowerCase(), to.toLowerCase()];
  return !contains(old, fresh) && !contains(fresh, old) && !!lstat(from);
}
