// Where no parser tells the references, any word that reads like the old path counts as one.

import path from 'node:path';
import escapeRegExp from 'lodash/escapeRegExp';
import { isRelative } from '../../graph/candidates';
import { segmentsBetween } from '../../io/disk';
import type { Span } from '../../scan/reference';
import type { Document } from '../document';
import type { Relocation } from './relocation';

const PATH_CHARACTER = /[\w@~#$%./-]/;

/** Gives the words of a file that would be wrong after the move, if they are paths. */
export function mentionFinder(relocation: Relocation): (document: Document) => Span[] {
  const { pantryName, name, folder, from, keepsGroup } = relocation;
  const leaf = escapeRegExp(path.basename(from));
  const [entering, leaving] = [new RegExp(leaf, 'g'), new RegExp(`${leaf}|\\.\\./`, 'g')];
  const fromPackage = segmentsBetween(folder, from).join('/');
  const openings = [
    `(^~?|/)${escapeRegExp(`${pantryName}/${name}`)}`,
    ...(fromPackage === name ? [] : [`(^|/)${escapeRegExp(fromPackage)}`]),
    // An alias of a bundler's.
    `^([@~]/|[#$][\\w-]*/)(.*/)?${escapeRegExp(name)}`,
  ];
  const oldPath = new RegExp(`(${openings.join('|')})(/|$)`);

  function isOutdated(word: string, start: string, before: string): boolean {
    if (!isRelative(word) && oldPath.test(word)) return true;
    const isPath = word.includes('/') || /@(use|forward|import)\s*["']$/.test(before);
    if (!isPath || word.startsWith('/')) return false;
    const starts = isRelative(word) ? [start] : [start, folder];
    return starts.some((each) => relocation.wayAfter(each, word) !== word);
  }

  return ({ file, text }) => {
    const spans: Span[] = [];
    const clue = relocation.moves(file) && !keepsGroup ? leaving : entering;
    for (const { 0: found, index } of text.matchAll(clue)) {
      if (index < (spans.at(-1)?.[1] ?? 0)) continue;
      const [start, end] = wordAround(text, index, index + found.length);
      const before = text.slice(Math.max(0, start - 12), start);
      if (isOutdated(text.slice(start, end), path.dirname(file), before)) spans.push([start, end]);
    }
    return spans;
  };
}

/** No path is longer, and a longer word would be looked at again for each clue in it. */
const MAX_REACH = 500;

function wordAround(text: string, first: number, last: number): Span {
  let [start, end] = [first, last];
  while (first - start < MAX_REACH && PATH_CHARACTER.test(text[start - 1] ?? '')) start--;
  while (end - last < MAX_REACH && PATH_CHARACTER.test(text[end] ?? '')) end++;
  // A full stop ends the sentence.
  return [start, /\w\.$/.test(text.slice(start, end)) ? end - 1 : end];
}
