import type { Edit } from '../../fs/splice';
import type { FileLocation } from '../../core/model/collections';
import type { Span } from '../../languages/reference';

/** Something that may have to change, but that roux cannot rewrite. */
export interface MoveWarning extends FileLocation {
  message: string;
}

/** What a move means for one file. */
export interface Findings {
  edits: Edit[];
  /** The references that are edited, or are right as they are. */
  handled: Span[];
  warnings: MoveWarning[];
  /** Why the file's references are unknown. */
  parseError?: string;
}

export function noFindings(parseError?: string): Findings {
  return { edits: [], handled: [], warnings: [], parseError };
}
