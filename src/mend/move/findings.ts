import type { Edit } from '../../io/splice';
import type { FilePlace } from '../../model/order';
import type { Span } from '../../scan/reference';

/** Something that may need the change, and that roux cannot rewrite. */
export interface Leftover extends FilePlace {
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
