// Scripts that have no spaces. A dictionary breaks a sentence one way and a query another, so the
// text is not broken at all: each word of the query is looked for as a string of characters.

import type { Span } from './spans';

const SCRIPTS =
  'Han Hiragana Katakana Bopomofo Yi Thai Lao Khmer Myanmar Tibetan Tai_Le Tai_Tham Tai_Viet New_Tai_Lue Javanese Balinese Buginese';

/** The inside of a character class. Japanese has some letters that belong to no one script. */
export const UNSPACED = `${SCRIPTS.replace(/(\w+) ?/g, String.raw`\p{sc=$1}`)}ーｰﾞﾟ〆`;

const HAS_UNSPACED = new RegExp(`[${UNSPACED}]`, 'u');
const RUN = new RegExp(String.raw`(?:(?=[\p{L}\p{N}])[${UNSPACED}]\p{M}*)+`, 'gu');
const CHARACTER = /\P{M}[\p{M}ﾞﾟ]*/gu;

let segmenter: Intl.Segmenter | undefined;

/** The text to look for phrases in, or `''` if it can hold none. Marks stay: カード is not カート. */
export function phraseText(text: string): string {
  return HAS_UNSPACED.test(text) ? fold(text) : '';
}

/** The words of a query that are in such scripts. */
export function phrasesOf(query: string): string[] {
  return (phraseText(query).match(RUN) ?? []).flatMap((run) => {
    segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
    const words: string[] = [];
    for (const { segment } of segmenter.segment(run)) {
      // A word that the dictionary lacks falls into single characters, which any page may hold.
      const last = words.at(-1);
      if (last && (isSingle(last) || isSingle(segment))) words[words.length - 1] += segment;
      else words.push(segment);
    }
    return words;
  });
}

/** Where the phrases stand in the text as written. */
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
  // A phrase is all letters, so it is its own pattern.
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
