// The catalog runs this same code in the browser, so it must not use Node's modules.

import MiniSearch, { type Query, type SearchResult } from 'minisearch';
import { compareStrings } from '../core/model/collections';
import { phrasesIn, phrasesOf, phraseText } from './phrases';
import { mergeSpans, termsOf, wordsOf } from './words';

const FIELDS = ['name', 'title', 'description', 'markdown'] as const;

/** `name` is the ingredient's name without the pantry's; the others are those of `readDocs`. */
export type Field = (typeof FIELDS)[number];

export type SearchDocument = Record<Field | 'ingredientPath', string>;

/** `text.slice(start, end)` of the field's text is the word that matched. */
export interface Match {
  field: Field;
  start: number;
  end: number;
}

export interface Hit {
  ingredientPath: string;
  description: string;
  score: number;
  matches: Match[];
}

export interface SearchOptions {
  /** The maximum number of hits. By default there is no limit. */
  limit?: number;
}

/** The points for a query word, by field and kind of match. Word frequency only breaks ties. */
const POINTS: Record<Field, [exact: number, prefix: number, fuzzy: number]> = {
  name: [12, 9, 4],
  title: [10, 8, 3],
  description: [7, 5, 2],
  markdown: [6, 5, 1],
};
const POINTS_FOR_WHOLE_NAME = 4;

const MAX_QUERY_LENGTH = 1000;

export function expectShortQuery(query: string): void {
  if (query.length > MAX_QUERY_LENGTH) {
    throw new RangeError('The query is too long: the limit is 1,000 characters');
  }
}

type Result = Pick<SearchResult, 'id' | 'score' | 'match'>;

export class SearchIndex {
  readonly #documents: SearchDocument[] = [];
  /** The last segment of each document's name, joined: `datepicker` for `forms/date-picker`. */
  readonly #wholeNames: string[] = [];
  /** For each document, by field. */
  readonly #phraseTexts: string[][] = [];
  readonly #engine = new MiniSearch<SearchDocument & { id: number }>({
    fields: [...FIELDS],
    tokenize: (text, field) => termsOf(text, isName(field)).map(({ term }) => term),
    processTerm: (term) => term,
    searchOptions: {
      tokenize: (term) => [term],
      prefix: true,
      fuzzy: typosAllowed,
      boost: { name: 4, title: 3, description: 2 },
    },
  });

  add(document: SearchDocument): void {
    this.#engine.add({ ...document, id: this.#documents.push(document) - 1 });
    this.#wholeNames.push(plainWords(document.name.split('/').at(-1)!).join(''));
    this.#phraseTexts.push(FIELDS.map((field) => phraseText(document[field])));
  }

  search(query: string, limit: number): Hit[] {
    expectShortQuery(query);
    const [words, phrases] = [plainWords(query), phrasesOf(query)];
    const whole = words.join('');
    const count = words.length + phrases.length;
    if (count === 0) return [];
    const results: Result[] =
      words.length > 0
        ? this.#engine.search(queryFor(words))
        : this.#documents.map((_, id) => ({ id, score: 0, match: {} }));
    return results
      .map((result) => {
        const id = result.id as number;
        const byWord = words.reduce((sum, word) => sum + pointsFor(word, result), 0);
        const asOne = words.length > 1 ? pointsFor(whole, result) * words.length : 0;
        const byPhrase = phrases.reduce((sum, phrase) => sum + this.#phrasePoints(phrase, id), 0);
        const points = (Math.max(byWord, asOne) + byPhrase) / count;
        const bonus = whole && this.#wholeNames[id] === whole ? POINTS_FOR_WHOLE_NAME : 0;
        const tieBreak = result.score / (1 + result.score) / count;
        return { result, document: this.#documents[id]!, score: points + bonus + tieBreak };
      })
      .filter(({ score }) => score > 0)
      .sort(
        (a, b) =>
          b.score - a.score || compareStrings(a.document.ingredientPath, b.document.ingredientPath),
      )
      .slice(0, limit)
      .map(({ result, document, score }) => {
        const { ingredientPath, description } = document;
        const matches = matchesIn(document, termsToShow(result, words), phrases);
        return { ingredientPath, description, score, matches };
      });
  }

  /** `-Infinity` excludes a document without the phrase. A field that equals it is an exact match. */
  #phrasePoints(phrase: string, id: number): number {
    const points = this.#phraseTexts[id]!.map((text, index) =>
      text.includes(phrase) ? POINTS[FIELDS[index]!][text === phrase ? 0 : 1] : -Infinity,
    );
    return Math.max(...points);
  }
}

/** Matches every word, or all of them joined. Keep it flat: each level costs a pass over the hits. */
function queryFor(words: string[]): Query {
  if (words.length === 1) return withSwaps(words[0]!);
  const eachWord: Query = { combineWith: 'AND', queries: words.map(withSwaps) };
  const runTogether: Query = { queries: [words.join('')], fuzzy: false };
  return { combineWith: 'OR', queries: [runTogether, eachWord] };
}

/** Two letters in the wrong order are one typo, though an edit distance counts two. */
function withSwaps(word: string): Query {
  if (typosAllowed(word) !== 1) return word;
  const swaps = [...word.slice(1)].map(
    (next, at) => word.slice(0, at) + next + word[at]! + word.slice(at + 2),
  );
  return { combineWith: 'OR', queries: [word, { queries: swaps, prefix: false, fuzzy: false }] };
}

function isName(field: string | undefined): boolean {
  return field === 'name' || field === 'title';
}

function plainWords(text: string): string[] {
  return wordsOf(text).map(({ term }) => term);
}

/** A word with digits must match exactly: `h1` is not a typo for `h2`. */
function typosAllowed(word: string): number {
  return word.length < 3 || /\d/.test(word) ? 0 : word.length < 6 ? 1 : 2;
}

function pointsFor(word: string, { match }: Result): number {
  let best = 0;
  for (const term in match) {
    const closeness = term === word ? 0 : term.startsWith(word) ? 1 : 2;
    for (const field of match[term] as Field[]) best = Math.max(best, POINTS[field][closeness]);
  }
  return best;
}

/** If a document has the words as typed, its fuzzy matches are not highlighted. */
function termsToShow({ match }: Result, words: readonly string[]): Result['match'] {
  const asTyped = Object.entries(match).filter(([term]) =>
    words.some((word) => term.startsWith(word)),
  );
  const hasEveryWord = words.every((word) => asTyped.some(([term]) => term.startsWith(word)));
  return hasEveryWord ? Object.fromEntries(asTyped) : match;
}

function matchesIn(
  document: SearchDocument,
  match: Result['match'],
  phrases: readonly string[],
): Match[] {
  const fields = new Set(Object.values(match).flat());
  return FIELDS.flatMap((field) => {
    // `date` matches `datepicker` as a prefix, but it is `date` that should be highlighted.
    const terms = (fields.has(field) ? termsOf(document[field], isName(field)) : [])
      .filter(({ term }) => Object.hasOwn(match, term))
      .sort((a, b) => a.start - b.start || a.end - b.end)
      .filter(({ start }, index, all) => start !== all[index - 1]?.start);
    const spans = mergeSpans([...terms, ...phrasesIn(document[field], phrases)]);
    return spans.map((span) => ({ field, ...span }));
  });
}
