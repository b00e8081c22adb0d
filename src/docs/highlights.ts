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
  const before = markdown.slice(Math.max(0, first.start - BEFORE_MATCH), first.start);
  const start = first.start - before.replace(/^[^]*[\r\n]|^\S*\s/, '').length;
  const end =
    first.end +
    markdown.slice(first.end, first.end + AFTER_MATCH).replace(/[\r\n][^]*|\s\S*$/, '').length;
  const inside = hit.matches.filter((match) => match.end <= end);
  const pieces = cut(markdown.slice(0, end), inside, start);
  const ellipsis = { text: '…', isMatch: false };
  return [
    ellipsis,
    ...pieces.map((piece) => ({ ...piece, text: piece.text.replace(/\s+/g, ' ') })),
    ellipsis,
  ];
}

function cut(text: string, matches: readonly Match[], from = 0): Piece[] {
  const edges = [from, ...matches.flatMap(({ start, end }) => [start, end])];
  return edges.map((edge, index) => ({
    text: text.slice(edge, edges[index + 1]),
    isMatch: index % 2 === 1,
  }));
}
