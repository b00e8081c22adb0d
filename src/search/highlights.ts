// How a hit is shown, in the terminal and in the catalog alike.

import type { Field, Hit, Match, SearchDocument } from './search-index';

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

/** The description or, where the words were found only further down, a passage from there. */
export function excerptOf(document: SearchDocument, hit: Hit): Piece[] {
  const [first] = hit.matches;
  if (first?.field !== 'markdown') return piecesOf(document, hit, 'description');

  const { markdown } = document;
  const before = markdown
    .slice(0, first.start)
    .split(/[\r\n]/)
    .at(-1)!;
  const after = markdown.slice(first.end).split(/[\r\n]/, 1)[0]!;
  const shownBefore =
    before.length > BEFORE_MATCH ? before.slice(-BEFORE_MATCH).replace(/^\S*\s/, '') : before;
  const shownAfter =
    after.length > AFTER_MATCH ? after.slice(0, AFTER_MATCH).replace(/\s\S*$/, '') : after;
  const end = first.end + shownAfter.length;
  const inside = hit.matches.filter((match) => match.end <= end);
  return [
    { text: shownBefore === before ? '' : '…', isMatch: false },
    ...cut(markdown.slice(0, end), inside, first.start - shownBefore.length),
    { text: shownAfter === after ? '' : '…', isMatch: false },
  ].map((piece) => ({ ...piece, text: piece.text.replace(/\s+/g, ' ') }));
}

function cut(text: string, matches: readonly Match[], from = 0): Piece[] {
  const edges = [from, ...matches.flatMap(({ start, end }) => [start, end])];
  return edges.map((edge, index) => ({
    text: text.slice(edge, edges[index + 1]),
    isMatch: index % 2 === 1,
  }));
}
