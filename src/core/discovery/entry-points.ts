// Builds an `Ingredient` from the file names in its folder. The pantry's entry point names are
// matched first; the caller's predicates then add to them or override them.

import { waitFor, type Task } from '../../async/task';
import type { EntryPointNames } from '../declarations/declarations';
import { badArgument, expectObject, isThenable } from '../model/arguments';
import { setOwn } from '../model/collections';
import type { EntryPoint, EntryPoints } from '../model/entry-points';
import { Ingredient } from '../model/ingredient';
import { entryPointNamesOf, folderOf, type PantryLocation } from './location';

/** Selects an entry point by file name. A function matches if its result is truthy. */
export type Predicate = RegExp | ((filename: string) => unknown);

/** Predicates by entry point key. */
export type Predicates<Custom extends string = string> = Readonly<Record<Custom, Predicate>>;

type Matcher = (filename: string) => unknown;

/** The caller's predicates, validated and converted to functions. */
export type CustomTests = readonly (readonly [key: string, matches: Matcher])[];

export function compilePredicates(predicates: unknown): CustomTests {
  if (predicates === undefined || predicates === null) return [];
  expectObject(predicates, 'predicates');
  return Object.entries(predicates)
    .filter(([, predicate]) => predicate !== undefined)
    .map(([key, predicate]) => [key, toMatcher(key, predicate)]);
}

function toMatcher(key: string, predicate: unknown): Matcher {
  if (typeof predicate === 'function') return predicate as Matcher;
  const { types } = require('node:util') as typeof import('node:util');
  if (!types.isRegExp(predicate)) throw badArgument(`predicates.${key}`, 'a RegExp or a function');
  // `search` on a copy, because `test` would carry `lastIndex` from one name to the next.
  const pattern = new RegExp(predicate);
  return (filename) => filename.search(pattern) !== -1;
}

// The fast path: most entry points have their default name, so those are prepared once.
const DEFAULT_NAMES = entryPointNamesOf(undefined);
const DEFAULT_FILES = [...DEFAULT_NAMES].map(([key, names]) => ({ key, filename: names[0]! }));
const NO_ENTRY_POINTS = Object.fromEntries(DEFAULT_FILES.map(({ key }) => [key, null]));

function matchNames(names: EntryPointNames, filenames: readonly string[]): EntryPoints<string> {
  const entryPoints: EntryPoints<string> = { ...NO_ENTRY_POINTS };
  for (const { key, filename } of DEFAULT_FILES) {
    if (filenames.includes(filename)) entryPoints[key] = { filename };
  }
  if (names === DEFAULT_NAMES) return entryPoints;
  names.forEach((accepted, key) => {
    if (accepted === DEFAULT_NAMES.get(key)) return;
    setOwn(entryPoints, key, toEntryPoint(accepted.find((each) => filenames.includes(each))));
  });
  return entryPoints;
}

/** Builds the ingredients of one pantry. Call `finish` before using them. */
export class IngredientBuilder {
  /** The results of async predicates that are still to come. */
  readonly #pending: Promise<void>[] = [];

  constructor(
    private readonly pantry: PantryLocation,
    private readonly predicates: CustomTests,
  ) {}

  build(name: string, filenames: readonly string[]): Ingredient {
    const { name: pantryName, root, entryPointNames } = this.pantry;
    const entryPoints = matchNames(entryPointNames, filenames);
    if (this.predicates.length > 0) {
      const sorted = filenames.toSorted();
      for (const [key, matches] of this.predicates) this.#match(entryPoints, key, matches, sorted);
    }
    const ingredient = new Ingredient({ name, path: folderOf(root, name), pantryName });
    ingredient.entryPoints = entryPoints;
    return ingredient;
  }

  /** Waits for async predicates to fill in their entry points. */
  *finish(): Task<void> {
    if (this.#pending.length > 0) yield* waitFor(Promise.all(this.#pending), 'A predicate');
  }

  /** The first synchronous match wins. If there is none, the first async match does. */
  #match(entryPoints: EntryPoints<string>, key: string, matches: Matcher, names: string[]): void {
    const asyncResults: { filename: string; result: Promise<unknown> }[] = [];
    const syncMatch = names.find((filename) => {
      const result = matches(filename);
      if (!isThenable(result)) return result;
      asyncResults.push({ filename, result: markHandled(Promise.resolve(result)) });
      return false;
    });
    setOwn(entryPoints, key, toEntryPoint(syncMatch));
    if (asyncResults.length === 0) return;

    const done = Promise.all(asyncResults.map(({ result }) => result)).then((results) => {
      const asyncMatch = asyncResults.find((_, index) => results[index])?.filename;
      setOwn(entryPoints, key, toEntryPoint(syncMatch ?? asyncMatch));
    });
    this.#pending.push(markHandled(done));
  }
}

function toEntryPoint(filename: string | undefined): EntryPoint | null {
  return filename === undefined ? null : { filename };
}

/** Prevents an unhandled rejection: the promise is awaited later, or never if a predicate throws. */
function markHandled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}
