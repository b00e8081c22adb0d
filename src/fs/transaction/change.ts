import { compareStrings } from '../../core/model/collections';
import { contains, lstat } from '../disk';

/** The file, in the package's root, that records a change while it is being applied. */
export const JOURNAL = '.roux-journal';

/** Everything that a command will change on disk. Paths are those from before the change. */
export interface Change {
  rewrites: Rewrite[];
  move?: FolderMove;
  /** Single files to move. Their new folders are created. */
  fileMoves?: Rename[];
  /** Files that were read and need no rewrite. An edit to one aborts the change. */
  unchanged?: { file: string; bytes: Buffer }[];
}

/** A file's content before and after. For an existing file, `file` is its real path. */
export interface Rewrite {
  file: string;
  /** Omitted for a new file. */
  before?: Buffer;
  after: Buffer;
}

export interface Rename {
  from: string;
  to: string;
}

export interface FolderMove {
  from: string;
  to: string;
  /** What gets a new name inside the folder once it has moved, in order. Both paths are below `to`. */
  renames: Rename[];
  /** The files and symlinks inside the folder. */
  files: string[];
  /** The symlinks to update, with their old and new targets. */
  relinks: { file: string; before: string; after: string }[];
}

/** The path of `file` after the move. */
export function pathAfter(
  move: Pick<FolderMove, 'from' | 'to' | 'renames'> | undefined,
  file: string,
): string {
  if (!move || !contains(move.from, file)) return file;
  return [move, ...move.renames].reduce(
    (current, { from, to }) =>
      contains(from, current) ? to + current.slice(from.length) : current,
    file,
  );
}

/** Maps a file's path to its path after the change. */
export function pathMapperOf({ move, fileMoves = [] }: Change): (file: string) => string {
  const moved = new Map(fileMoves.map(({ from, to }) => [from, to]));
  return (file) => moved.get(file) ?? pathAfter(move, file);
}

/** Every file that is rewritten or moved, by its path before the change. */
export function filesOf({ rewrites, move, fileMoves = [] }: Change): string[] {
  const edited = [...rewrites, ...(move?.relinks ?? [])].map(({ file }) => file);
  const moved = [...(move?.files ?? []), ...fileMoves.map(({ from }) => from)];
  return [...new Set([...edited, ...moved])].sort(compareStrings);
}

/** Whether something has been created at the old path of a folder that is moved. */
export function isOldPathInUse({ from, to }: Pick<FolderMove, 'from' | 'to'>): boolean {
  // The old path exists anyway if one path contains the other, ignoring case.
  const [oldPath, newPath] = [from.toLowerCase(), to.toLowerCase()];
  return !contains(oldPath, newPath) && !contains(newPath, oldPath) && !!lstat(from);
}
