import type Bluebird from 'bluebird';
import { strictPromiseOf } from '../async/promise';
import { taskOf, TimeSlice, type Task } from '../async/task';
import { badArgument, expectObject, expectPantry, expectString } from '../core/model/arguments';
import type { Ingredient } from '../core/model/ingredient';
import type { Pantry } from '../core/model/pantry';
import { docsOf, documentOf, type Docs } from './document';
import { SearchIndex, type Hit, type SearchOptions } from './search-index';

export type { Docs } from './document';
export type { Field, Hit, Match, SearchOptions } from './search-index';

export interface Search {
  /**
   * Returns the ingredients that match every word of the query, best first.
   *
   * @throws {TypeError} If `query` is not a string, or `options.limit` is not a whole number.
   * @throws {RangeError} If `query` is longer than 1,000 characters.
   */
  search(this: void, query: string, options?: SearchOptions): Hit[];
}

/**
 * Reads the title, description and status from an ingredient's `ingredient.md`.
 * The promise rejects with a `RangeError` if the file is larger than 5 MB, and with Node's error
 * if it cannot be read.
 *
 * @throws {TypeError} If `ingredient` is not an object with a `path`.
 * @example
 * const { title, description } = await readDocs(await resolve('@acme/ui', 'button'));
 */
export function readDocs(ingredient: Ingredient): Bluebird<Docs> {
  expectObject(ingredient, 'ingredient');
  expectString(ingredient.path, 'ingredient.path');
  return strictPromiseOf(taskOf(() => docsOf(ingredient)));
}

/**
 * Indexes the names and docs of one pantry or several.
 * The promise rejects as that of `readDocs` does, if any `ingredient.md` cannot be read.
 *
 * @throws {TypeError} If `pantries` is not a pantry or an array of pantries.
 * @example
 * const { search } = await createSearch([await resolve('@acme/ui')]);
 * search('date picker', { limit: 5 });
 */
export function createSearch(pantries: Pantry | readonly Pantry[]): Bluebird<Search> {
  const all: readonly unknown[] = Array.isArray(pantries) ? pantries : [pantries];
  const ingredients = all.flatMap((pantry) => {
    expectPantry(pantry, 'pantries');
    return Object.values(pantry.ingredients);
  });

  function* build(): Task<Search> {
    const index = new SearchIndex();
    const slice = new TimeSlice();
    for (const ingredient of ingredients) {
      index.add(documentOf(ingredient));
      yield* slice.pauseIfSpent();
    }
    return {
      search(query, options = {}) {
        expectString(query, 'query');
        expectObject(options, 'options');
        const { limit = Infinity } = options;
        if (limit !== Infinity && !(Number.isInteger(limit) && limit >= 0)) {
          throw badArgument('options.limit', 'a whole number');
        }
        return index.search(query, limit);
      },
    };
  }
  return strictPromiseOf(build());
}
