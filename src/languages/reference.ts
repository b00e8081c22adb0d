/** Lines and columns count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** Offsets in `withLineFeeds(text)`. The end is not included. */
export type Span = [start: number, end: number];

export type ReferenceKind =
  | 'partial'
  /** `{{rouxAsset "…"}}` */
  | 'asset'
  | 'use'
  | 'forward'
  | 'import'
  | 'load-css'
  /** An `@import` that stays plain CSS, or `composes … from` in a CSS module. */
  | 'css-import'
  /** `url()`, `new URL(…, import.meta.url)` or `/// <reference path>`. */
  | 'url'
  | 'module'
  /** A module that is named for its types alone. */
  | 'type';

/** A name by which a source file asks for another. */
export interface Reference extends Position {
  request: string;
  kind: ReferenceKind;
  /** The request as it is written, inside any quotes or brackets. */
  span: Span;
  /** The same, in the closing tag of a partial block. */
  closingSpan?: Span;
  /** The file may be missing, as for a partial block or a `require` in a `try`. */
  hasFallback?: boolean;
  /** The file is only named, as by `require.resolve`, `jest.mock` or the URL of no worker. */
  isUnloaded?: boolean;
  /** An import `with { type: "text" }` or `"bytes"`. */
  isText?: boolean;
  /** A Sass `@use` with no `as`, whose namespace comes from the request. */
  hasDefaultNamespace?: boolean;
  /** It takes a package's `require` condition, not its `import`. */
  isRequire?: boolean;
  /** UMD names each dependency twice. This is the second time. */
  isRepeat?: boolean;
}

/** A name that is made at run time. */
export interface ComputedName extends Position {
  kind: ReferenceKind;
  /** What it is sure to start with. */
  prefix: string;
  glob?: Glob;
}

/** The files that a bundler takes in for a computed name. Patterns start from the file's folder. */
export interface Glob {
  pattern: string;
  excluded: string[];
  /** The files are taken as text or URLs, not as code. */
  isData?: boolean;
}

export interface Scan {
  references: Reference[];
  computed: ComputedName[];
  /** The inline partials that a template defines, which the partials it includes can use too. */
  inlinePartials?: string[];
}

export const START: Position = { line: 1, column: 1 };

/** Source text that its parser refuses. */
export class ScanError extends Error {
  override readonly name = 'ScanError';

  constructor(
    message: string,
    readonly position: Position = START,
  ) {
    super(message);
  }
}

/** Of blocks in a template or a style sheet. Not far past it, their compilers run out of stack. */
export const MAX_DEPTH = 1000;

export function nestedTooDeeply(place?: Position): ScanError {
  return new ScanError('It is nested too deeply to parse', place);
}

/** Not every parser counts a lone carriage return as the end of a line. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** Turns offsets into places. Quickest when they come in rising order. */
export function positionFinder(text: string): (offset: number) => Position {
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
