/** Lines and columns count from 1. */
export interface Place {
  line: number;
  column: number;
}

/** A name by which a source file asks for another. */
export interface Reference extends Place {
  request: string;
  /** A Handlebars partial block, which renders its own content where there is no such partial. */
  hasFallback?: boolean;
  /** A Sass `@import`, which prefers `name.import.scss`. */
  isImport?: boolean;
}

export interface Scan {
  references: Reference[];
  /** The inline partials that a template defines, which the partials it includes can use too. */
  inlinePartials?: string[];
}

export const START: Place = { line: 1, column: 1 };

/** Source text that its parser refuses. */
export class ScanError extends Error {
  override readonly name = 'ScanError';

  constructor(
    message: string,
    readonly place: Place = START,
  ) {
    super(message);
  }
}

/** Of blocks in a template or a style sheet. Not far past it, their compilers run out of stack. */
export const MAX_DEPTH = 1000;

export function nestedTooDeeply(place?: Place): ScanError {
  return new ScanError('It is nested too deeply to parse', place);
}

/** Not every parser counts a lone carriage return as the end of a line. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** Turns offsets into places. Quickest when they come in rising order. */
export function placeFinder(text: string): (offset: number) => Place {
  let line = 1;
  let lineStart = 0;
  return (offset) => {
    if (offset < lineStart) [line, lineStart] = [1, 0];
    for (let end; (end = text.indexOf('\n', lineStart)) !== -1 && end < offset; line++) {
      lineStart = end + 1;
    }
    return { line, column: offset - lineStart + 1 };
  };
}
