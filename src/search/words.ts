// Splits text into the terms that are indexed and searched.

/** A range of offsets in a text. */
export interface Span {
  start: number;
  end: number;
}

/** Sorts spans, and joins those that touch or overlap. */
export function mergeSpans(spans: readonly Span[]): Span[] {
  const result: Span[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else result.push({ start, end });
  }
  return result;
}

const UNSPACED_SCRIPTS =
  'Han Hiragana Katakana Bopomofo Yi Thai Lao Khmer Myanmar Tibetan Tai_Le Tai_Tham Tai_Viet New_Tai_Lue Javanese Balinese Buginese';

/** For use inside a character class. The last few are Japanese letters that have no single script. */
export const UNSPACED = `${UNSPACED_SCRIPTS.replace(/(\w+) ?/g, String.raw`\p{sc=$1}`)}ーｰﾞﾟ〆`;

/** A searchable term, and its position in the original text. */
export interface Word extends Span {
  term: string;
}

/** A longer run of letters, such as an image in base64, is split. */
const MAX_WORD_LENGTH = 100;

/** A run of letters, with the accents and invisible characters in it, in a script that has spaces. */
const WORD = new RegExp(
  String.raw`(?:(?![${UNSPACED}])[\p{L}\p{N}]\p{M}*(?:\p{Cf}+(?=[\p{L}\p{N}]))?){1,${MAX_WORD_LENGTH}}`,
  'gu',
);

/** The word boundaries in `DatePicker` and `HTMLInput`. */
const CAMEL_CASE_BOUNDARY = /(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u;

/** Letters that Unicode does not decompose into a base letter and an accent. */
const BASE_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
};

/** Lower case, with no accents and no invisible characters. */
function fold(word: string): string {
  if (/^\w+$/.test(word)) return word.toLowerCase();
  return word
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}\p{Cf}]/gu, '')
    .replace(/[ßæœøłđıς]/g, (letter) => BASE_LETTERS[letter]!);
}

/** The words of a text, with camel case split into its parts. */
export function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  for (const { 0: run, index } of text.matchAll(WORD)) {
    let start = index;
    for (const part of /.\p{Lu}/u.test(run) ? run.split(CAMEL_CASE_BOUNDARY) : [run]) {
      words.push({ term: fold(part), start, end: (start += part.length) });
    }
  }
  return words;
}

/**
 * The words of a text, and also adjacent words joined, so that `datepicker` finds `DatePicker` and
 * `date-picker`. In a name, words join across a space too. A number of two digits or more does not.
 */
export function termsOf(text: string, isName: boolean): Word[] {
  const words = wordsOf(text);
  const terms = [...words];
  words.forEach((first, index) => {
    let joined = first;
    for (const next of words.slice(index + 1, index + 4)) {
      const gap = text.slice(joined.end, next.start);
      const canJoin = gap === '-' || gap === '_' || (isName && gap === ' ');
      if (gap !== '' && (!canJoin || /^\d{2}/.test(next.term))) break;
      terms.push((joined = { term: joined.term + next.term, start: first.start, end: next.end }));
    }
  });
  return terms;
}
