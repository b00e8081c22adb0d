// Highlights the matches of a hit, for both the terminal and the catalog.

import { phrasesIn, phrasesOf } from './phrases';
import type { Field, Hit, SearchDocument } from './search-index';
import { mergeSpans, termsOf, type Span } from './words';

export interface TextRun {
  text: string;
  isMatch: boolean;
}

const BEFORE_MATCH = 30;
const AFTER_MATCH = 60;

export function highlightField(
  document: SearchDocument,
  { matches }: Hit,
  field: Field,
): TextRun[] {
  return cut(
    document[field],
    matches.filter((match) => match.field === field),
  );
}

/**
 * The description, or the passage around the first match if the words are only in the body.
 * `prose` returns the visible text of the docs. A match that is not in it, such as a URL, is skipped.
 */
export function excerptOf(document: SearchDocument, hit: Hit, prose: () => string): TextRun[] {
  const text = hit.matches[0]?.field === 'markdown' ? prose() : '';
  const matches = text ? matchesInProse(document, hit, text) : [];
  const [first] = matches;
  if (!first) return highlightField(document, hit, 'description');

  const before = text.slice(text.lastIndexOf('\n', first.start) + 1, first.start);
  const after = text.slice(first.end).split('\n', 1)[0]!;
  const shownBefore =
    before.length > BEFORE_MATCH ? before.slice(-BEFORE_MATCH).replace(/^\S*\s/, '') : before;
  const shownAfter =
    after.length > AFTER_MATCH ? after.slice(0, AFTER_MATCH).replace(/\s\S*$/, '') : after;
  const end = first.end + shownAfter.length;
  const inside = matches.filter((match) => match.end <= end);
  return [
    { text: shownBefore === before ? '' : '…', isMatch: false },
    ...cut(text.slice(0, end), inside, first.start - shownBefore.length),
    { text: shownAfter === after ? '' : '…', isMatch: false },
  ].map((run) => ({ ...run, text: run.text.replace(/\s+/g, ' ') }));
}

/** The hit's matches are offsets in the Markdown. This finds the same words in `text`. */
function matchesInProse({ markdown }: SearchDocument, { matches }: Hit, text: string): Span[] {
  const matched = new Set(matches.map(({ start, end }) => markdown.slice(start, end)));
  const words = termsOf(text, false).filter(({ start, end }) =>
    matched.has(text.slice(start, end)),
  );
  return mergeSpans([...words, ...phrasesIn(text, phrasesOf([...matched].join(' ')))]);
}

function cut(text: string, matches: readonly Span[], from = 0): TextRun[] {
  const edges = [from, ...matches.flatMap(({ start, end }) => [start, end])];
  return edges.map((edge, index) => ({
    text: text.slice(edge, edges[index + 1]),
    isMatch: index % 2 === 1,
  }));
}
