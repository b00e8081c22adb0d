// What the specifiers of all languages have in common.

import { urlPathOf } from '../assets/url-path';
import type { Edit } from '../fs/splice';
import type { Span } from './reference';

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** False for a URL, a path from a site's root, and a request for a loader such as `text!`. */
export function isLocal(specifier: string): boolean {
  return !/^([a-z][a-z\d+.-]*:|\/|$)|!/i.test(specifier);
}

/** Splits off the query and the fragment. */
export function splitUrl(url: string): [path: string, suffix: string] {
  const end = url.search(/[?#]|$/);
  return [url.slice(0, end), url.slice(end)];
}

export interface Renaming {
  /** Both are without prefix, escapes or suffix. */
  path: string;
  newPath: string;
  /** The query and the fragment. */
  suffix: string;
}

/** Segments that stay the same at either end are kept as written, with their escapes, `~` and `pkg:`. */
export function renamedSpecifier(
  written: string,
  { path, newPath, suffix }: Renaming,
  encode: (segment: string) => string = urlPathOf,
): string {
  const end = suffix ? written.indexOf(suffix[0]!, 1) : written.length;
  const [before, after] = [path.split('/'), newPath.split('/')];
  const asWritten = written.slice(0, end).split('/');
  const segments = after.map(encode);
  if (end === -1 || asWritten.length !== before.length) return segments.join('/') + suffix;

  const shared = Math.min(before.length, after.length);
  let head = 0;
  for (; head < shared && before[head] === after[head]; head++) segments[head] = asWritten[head]!;
  for (let tail = 1; tail <= shared - head && before.at(-tail) === after.at(-tail); tail++) {
    segments[after.length - tail] = asWritten.at(-tail)!;
  }
  return segments.join('/') + written.slice(end);
}

/** Renames a specifier that is a URL. */
export function renameUrl([start, end]: Span, renaming: Renaming, text: string): Edit {
  return { start, end, text: renamedSpecifier(text.slice(start, end), renaming) };
}

/** Renames a specifier that is a quoted string. */
export function renameString([start, end]: Span, renaming: Renaming, text: string): Edit {
  const quote = text[start - 1]!;
  const escape = (segment: string): string => segment.replaceAll(quote, `\\${quote}`);
  return { start, end, text: renamedSpecifier(text.slice(start, end), renaming, escape) };
}

const RESERVED_WORDS = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum
  eval export extends false finally for function if implements import in instanceof interface let new
  null package private protected public return static super switch this throw true try typeof var
  void while with yield`.split(/\s+/),
);

export function isIdentifier(name: string): boolean {
  return /^[\p{IDS}_$][\p{IDC}$]*$/u.test(name) && !RESERVED_WORDS.has(name);
}

/** A name to import an ingredient as: `dateInput` for `ui/forms/date-input`, `errors404` for `ui/errors/404`. */
export function identifierFor(ingredientPath: string): string {
  const camelCase = require('lodash/camelCase') as typeof import('lodash/camelCase');
  const segments = ingredientPath.split('/');
  const names = segments.map((_, index) => camelCase(segments.slice(-1 - index).join(' ')));
  return names.find(isIdentifier) ?? 'ingredient';
}
