// How a hit is shown, in the terminal and in the catalog alike.

import { phrasesIn, phrasesOf } from './phrases';
import type { Field, Hit, SearchDocument } from './search-index';
import { merged, type Span } from './spans';
import { termsOf } from './words';

export interface Piece {
  text: string;
  isMatch: boolean;
}

const BEFORE_MATCH = 30;
const AFTER_MATCH = 60;

export function piecesOf(document: SearchDocument, { matches }: Hit, field: Field): Piece[] {
  return cut(
    document[field],
    matches.filter((match) => match.field === field),
  );
}

/**
 * The description or, where the words were found only further down, a passage from there.
 * `prose` gives the docs as a reader sees them, in which a link's URL, say, is not found again.
 */
export function excerptOf(document: SearchDocument, hit: Hit, prose: () => string): Piece[] {
  const text = hit.matches[0]?.field === 'markdown' ? prose() : '';
  const matches = text ? foundAgain(document, hit, text) : [];
  const [first] = matches;
  if (!first) return piecesOf(document, hit, 'description');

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
  ].map((piece) => ({ ...piece, text: piece.text.replace(/\s+/g, ' ') }));
}

/** The whole words of `text` that are spelt as the hit's matches are. */
function foundAgain({ markdown }: SearchDocument, { matches }: Hit, text: string): Span[] {
  const canonicalPaths = new Set(matches.map(({ start, end }) => markdown.slice(start, end)));
  const words = termsOf(text, false).filter(({ start, end }) =>
    canonicalPaths.has(text.slice(start, end)),
  );
  return merged([...words, ...phrasesIn(text, phrasesOf([...canonicalPaths].join(' ')))]);
}

function cut(text: string, matches: readonly Span[], from = 0): Piece[] {
  const edges = [from, ...matches.flatMap(({ start, end }) => [start, end])];
  return edges.map((edge, index) => ({
    text: text.slice(edge, edges[index + 1]),
    isMatch: index % 2 === 1,
  }));
}
