import { contains } from '../io/disk';
import { byText } from '../model/order';
import type { Rewrite } from './document';

/** All that a command is going to do to the disk. Paths are real, and as they are before it. */
export interface Change {
  /** The pantry's package. */
  folder: string;
  rewrites: Rewrite[];
  move?: FolderMove;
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
export function placeAfter(
  move: Pick<FolderMove, 'from' | 'to'> | undefined,
  file: string,
): string {
  return move && contains(move.from, file) ? move.to + file.slice(move.from.length) : file;
}

/** Every file that is rewritten or moved, where it lies now. */
export function filesOf({ rewrites, move }: Change): string[] {
  const edited = [...rewrites, ...(move?.relinks ?? [])].map(({ file }) => file);
  return [...new Set([...edited, ...(move?.files ?? [])])].sort(byText);
}
