import type { Edit } from '../../fs/splice';
import type { FileLocation } from '../../core/model/collections';
import type { Span } from '../../languages/reference';

/** Something that may need the change, and that roux cannot rewrite. */
export interface Leftover extends FileLocation {
  message: string;
}

/** What a move means for one file. */
export interface Findings {
  edits: Edit[];
  /** The references that are accounted for, be they edited or right as they are. */
  settled: Span[];
  leftovers: Leftover[];
  /** Why the file's references cannot be told. */
  fault?: string;
}

export function noFindings(fault?: string): Findings {
  return { edits: [], settled: [], leftovers: [], fault };
}
