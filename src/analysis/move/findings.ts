import once from 'lodash/once';
import type { FileLocation } from '../../core/model/collections';
import type { Edit } from '../../fs/splice';
import { positionFinder, type Position, type Span } from '../../languages/reference';
import type { Document } from '../fix/document';

/** Something that may have to change, but that roux cannot rewrite. */
export interface MoveWarning extends FileLocation {
  message: string;
}

/** Collects what a move means for one file. */
export class Findings {
  readonly edits: Edit[] = [];
  /** The references that are edited, or are right as they are. */
  readonly handled: Span[] = [];
  readonly warnings: MoveWarning[] = [];
  /** Why the file's references are unknown. */
  parseError?: string;
  readonly #positionFinder = once(() => positionFinder(this.document.text));

  constructor(readonly document: Document) {}

  positionAt(offset: number): Position {
    return this.#positionFinder()(offset);
  }

  warn({ line, column }: Position, message: string): void {
    this.warnings.push({ file: this.document.file, line, column, message });
  }
}
