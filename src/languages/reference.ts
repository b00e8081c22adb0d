/** Lines and columns count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** Offsets in `withLineFeeds(text)`. The end is not included. */
export type Span = [start: number, end: number];

export type ReferenceKind =
  /** One template includes another. */
  | 'partial'
  /** A call of `rouxAsset`. */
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
  /** A module that is imported only for its types. */
  | 'type';

/** Whether Sass loads the file itself. A bundler or a browser loads those of the other kinds. */
export function isSassLoad(kind: ReferenceKind): boolean {
  return kind === 'use' || kind === 'forward' || kind === 'import' || kind === 'load-css';
}

export function isModule(kind: ReferenceKind): boolean {
  return kind === 'module' || kind === 'type';
}

export function isUrl(kind: ReferenceKind): boolean {
  return kind === 'url' || kind === 'css-import';
}

/** An import, an include or a URL in a source file. */
export interface Reference extends Position {
  kind: ReferenceKind;
  specifier: string;
  /** Where the specifier is written, inside any quotes or brackets. */
  span: Span;
  /** Where it is written again, in the closing tag of a block. */
  closingSpan?: Span;
  /** The file may be missing, as for a partial block or a `require` in a `try`. */
  hasFallback?: boolean;
  /** Its block is all that the template has, as when a page uses a layout. */
  wrapsTemplate?: boolean;
  /** It is the argument of `rouxRender`, and not of an include. */
  isRender?: boolean;
  /** The template may pass it named arguments, now or in the call of a macro. */
  mayHaveArguments?: boolean;
  /** The file is named but not loaded, as by `require.resolve` or `jest.mock`. */
  isResolveOnly?: boolean;
  /** The file is used as text, bytes or a URL, as by `url()` or `with { type: "text" }`. */
  isData?: boolean;
  /** A Sass `@use` with no `as`, whose namespace comes from the specifier. */
  hasDefaultNamespace?: boolean;
  /** It resolves with a package's `require` condition, not `import`. */
  isRequire?: boolean;
  /** UMD lists each dependency twice. This is the second time. */
  isRepeat?: boolean;
}

/** A specifier that is computed at run time. */
export interface ComputedReference extends Position {
  kind: ReferenceKind;
  /** The fixed text that it starts with. */
  prefix: string;
  glob?: Glob;
}

/** The files that a bundler includes for a computed specifier, relative to the importer's folder. */
export interface Glob {
  pattern: string;
  excluded: string[];
  /** The files are used as text or URLs, not as code. */
  isData?: boolean;
}

export interface Scan {
  references: Reference[];
  computed: ComputedReference[];
  /** The partials that a template defines inline. The templates that it includes can use them too. */
  inlinePartials?: string[];
  /** Why the source could not be read or parsed. It may have references all the same. */
  error?: ScanError;
}

export const START: Position = { line: 1, column: 1 };

/** A source that cannot be read or parsed. */
export class ScanError extends Error {
  override readonly name = 'ScanError';

  constructor(
    message: string,
    readonly position: Position = START,
  ) {
    super(message);
  }
}

/** The limit on nested blocks in a template or a style sheet. Their compilers overflow the stack soon after. */
export const MAX_DEPTH = 1000;

export function nestedTooDeeply(position?: Position): ScanError {
  return new ScanError('It is nested too deeply to parse', position);
}

/** Not every parser counts a lone carriage return as the end of a line. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** Converts offsets to positions. It is fastest when the offsets come in ascending order. */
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
