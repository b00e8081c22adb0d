// Search in writing systems that have no spaces, such as Japanese and Thai. A word segmenter often
// splits a sentence and a query differently. So only the query is split, and each of its words (a
// "phrase") is looked for as a substring.

import { UNSPACED, type Span } from './words';

const HAS_UNSPACED = new RegExp(`[${UNSPACED}]`, 'u');
const RUN = new RegExp(String.raw`(?:(?=[\p{L}\p{N}])[${UNSPACED}]\p{M}*)+`, 'gu');
const CHARACTER = /\P{M}[\p{M}ﾞﾟ]*/gu;

let segmenter: Intl.Segmenter | undefined;

/** The text normalized for phrase search, or `''` if it has no such script. Marks are kept: カード is not カート. */
export function phraseText(text: string): string {
  return HAS_UNSPACED.test(text) ? fold(text) : '';
}

/** The words of a query that are written in a script without spaces. */
export function phrasesOf(query: string): string[] {
  return (phraseText(query).match(RUN) ?? []).flatMap((run) => {
    segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
    const words: string[] = [];
    for (const { segment } of segmenter.segment(run)) {
      // An unknown word is split into single characters, which would match almost any page.
      const last = words.at(-1);
      if (last && (isSingle(last) || isSingle(segment))) words[words.length - 1] += segment;
      else words.push(segment);
    }
    return words;
  });
}

/** The positions of the phrases in the original text. */
export function phrasesIn(text: string, phrases: readonly string[]): Span[] {
  if (phrases.length === 0 || !HAS_UNSPACED.test(text)) return [];
  let folded = '';
  const [starts, ends]: [number[], number[]] = [[], []];
  for (const { 0: character, index } of text.matchAll(CHARACTER)) {
    folded += fold(character);
    while (starts.length < folded.length) {
      starts.push(index);
      ends.push(index + character.length);
    }
  }
  // A phrase has only letters, so it needs no escaping.
  return phrases.flatMap((phrase) =>
    [...folded.matchAll(new RegExp(phrase, 'g'))].map(({ index }) => ({
      start: starts[index]!,
      end: ends[index + phrase.length - 1]!,
    })),
  );
}

function fold(text: string): string {
  return text.normalize('NFKC').replace(/[\p{Cf}\p{VS}]/gu, '');
}

function isSingle(word: string): boolean {
  return /^.\p{M}*$/u.test(word);
}
