import { UNSPACED } from './phrases';
import type { Span } from './spans';

/** A searchable term, and where it stands in the text as written. */
export interface Word extends Span {
  term: string;
}

/** A longer run, such as a picture in base64, is taken in pieces. */
const LONGEST_WORD = 100;

/** A run of letters, with the accents and invisible characters in it, in a script that has spaces. */
const WORD = new RegExp(
  String.raw`(?:(?![${UNSPACED}])[\p{L}\p{N}]\p{M}*(?:\p{Cf}+(?=[\p{L}\p{N}]))?){1,${LONGEST_WORD}}`,
  'gu',
);

/** The seams of `DatePicker` and `HTMLInput`. */
const HUMP = /(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u;

/** Letters that Unicode does not take apart into a plain one and an accent. */
const PLAIN_SPELLING: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
};

/** A word as someone would type it plainly. */
function fold(word: string): string {
  if (/^\w+$/.test(word)) return word.toLowerCase();
  return word
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}\p{Cf}]/gu, '')
    .replace(/[ßæœøłđıς]/g, (letter) => PLAIN_SPELLING[letter]!);
}

/** The words of a text, with one in camel case taken apart. */
export function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  for (const { 0: run, index } of text.matchAll(WORD)) {
    let start = index;
    for (const part of /.\p{Lu}/u.test(run) ? run.split(HUMP) : [run]) {
      words.push({ term: fold(part), start, end: (start += part.length) });
    }
  }
  return words;
}

/**
 * `wordsOf`, and also what neighbours make when run together, so that `datepicker` finds
 * `DatePicker` and `date-picker`. In a name, a space joins words too. A long number stands alone.
 */
export function termsOf(text: string, isName: boolean): Word[] {
  const words = wordsOf(text);
  const terms = [...words];
  words.forEach((first, index) => {
    let joined = first;
    for (const next of words.slice(index + 1, index + 4)) {
      const gap = text.slice(joined.end, next.start);
      const isJoint = gap === '-' || gap === '_' || (isName && gap === ' ');
      if (gap !== '' && (!isJoint || /^\d{2}/.test(next.term))) break;
      terms.push((joined = { term: joined.term + next.term, start: first.start, end: next.end }));
    }
  });
  return terms;
}
