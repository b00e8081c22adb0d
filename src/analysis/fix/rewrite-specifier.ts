// Puts a new name in a reference's place, as its language has to write it.

import { urlPathOf } from '../../assets/url-path';
import { isModule } from '../graph/candidates';
import { readRequest } from '../graph/requests';
import type { Edit } from '../../fs/splice';
import { partialName } from '../../core/model/partial-name';
import type { Reference, Span } from '../../languages/reference';
import type { Document } from './document';

export interface Renaming {
  /** Without prefix, escapes or suffix. */
  name: string;
  newName: string;
  /** The query and the fragment. */
  suffix: string;
}

/** The segments that both names share at either end keep their spelling, as do `~` and `pkg:`. */
export function respell(
  written: string,
  { name, newName, suffix }: Renaming,
  encode: (segment: string) => string = urlPathOf,
): string {
  const end = suffix ? written.indexOf(suffix[0]!, 1) : written.length;
  const [old, fresh] = [name.split('/'), newName.split('/')];
  const spelt = written.slice(0, end).split('/');
  const segments = fresh.map(encode);
  if (end === -1 || spelt.length !== old.length) return segments.join('/') + suffix;

  const shared = Math.min(old.length, fresh.length);
  let head = 0;
  for (; head < shared && old[head] === fresh[head]; head++) segments[head] = spelt[head]!;
  for (let tail = 1; tail <= shared - head && old.at(-tail) === fresh.at(-tail); tail++) {
    segments[fresh.length - tail] = spelt.at(-tail)!;
  }
  return segments.join('/') + written.slice(end);
}

export function editsFor(reference: Reference, newName: string, document: Document): Edit[] {
  const { file, text } = document;
  const { request, kind, span, closingSpan } = reference;
  const { name, suffix } = readRequest(reference, file)!;
  const isUrl = !isModule(kind) && kind !== 'partial' && kind !== 'asset';

  const editAt = ([start, end]: Span): Edit => {
    const written = text.slice(start, end);
    // The file was scanned before this read of it. Escapes rule out a plain comparison.
    if (written !== request && !document.has(reference)) {
      throw new Error(`${file} was changed while roux read it. Try again.`);
    }
    const opening = text[start - 1]!;
    if (kind === 'partial' && !`"'[`.includes(opening)) {
      return { start, end, text: partialName(newName) };
    }
    const escape = (segment: string): string => segment.replaceAll(opening, `\\${opening}`);
    const encode = isUrl ? urlPathOf : escape;
    return { start, end, text: respell(written, { name, newName, suffix }, encode) };
  };

  const edits = [span, ...(closingSpan ? [closingSpan] : [])].map(editAt);
  if (reference.hasDefaultNamespace && namespaceOf(newName) !== namespaceOf(name)) {
    const afterQuote = span[1] + 1;
    edits.push({ start: afterQuote, end: afterQuote, text: ` as ${namespaceOf(name)}` });
  }
  return edits;
}

/** Sass takes it from the last segment, less a first `_` and all from the first dot. */
function namespaceOf(url: string): string {
  return /(?:^|\/)_?([^/.]*)[^/]*$/.exec(url)![1]!;
}
