// Builds an `Ingredient` from the file names in its folder. The pantry's entry point names are
// matched first; the caller's predicates then add to them or override them.

import path from 'node:path';
import { types } from 'node:util';
import { waitFor, type Task } from '../../async/task';
import { findExact, pathIn, stat } from '../../fs/disk';
import { badArgument, expectObject, isThenable } from '../model/arguments';
import { setOwn } from '../model/collections';
import {
  DEFAULT_ENTRY_POINTS,
  NAME_PLACEHOLDER,
  type EntryPoint,
  type EntryPoints,
} from '../model/entry-points';
import { Ingredient } from '../model/ingredient';
import { DEFAULT_NAMES, type PantryLocation } from './location';

/** Selects an entry point by file name. A function matches if its result is truthy. */
export type Predicate = RegExp | ((filename: string) => unknown);

/** Predicates by entry point key. */
export type Predicates<Custom extends string = string> = Readonly<Record<Custom, Predicate>>;

type Matcher = (filename: string) => unknown;

/** The caller's predicates, validated and converted to functions. */
export type Matchers = readonly (readonly [key: string, matches: Matcher])[];

export function compilePredicates(predicates: unknown): Matchers {
  if (predicates === undefined || predicates === null) return [];
  expectObject(predicates, 'predicates');
  return Object.entries(predicates)
    .filter(([, predicate]) => predicate !== undefined)
    .map(([key, predicate]) => [key, toMatcher(key, predicate)]);
}

function toMatcher(key: string, predicate: unknown): Matcher {
  if (typeof predicate === 'function') return predicate as Matcher;
  if (!types.isRegExp(predicate)) throw badArgument(`predicates.${key}`, 'a RegExp or a function');
  // `search` on a copy, because `test` would carry `lastIndex` from one name to the next.
  const pattern = new RegExp(predicate);
  return (filename) => filename.search(pattern) !== -1;
}

/** This runs for every ingredient. The keys are written out, because a loop is slower. */
function defaultEntryPoints(filenames: readonly string[]): EntryPoints {
  const find = (filename: string): EntryPoint | null =>
    filenames.includes(filename) ? { filename } : null;
  return {
    assets: find(DEFAULT_ENTRY_POINTS.assets),
    handlebars: find(DEFAULT_ENTRY_POINTS.handlebars),
    javaScript: find(DEFAULT_ENTRY_POINTS.javaScript),
    model: find(DEFAULT_ENTRY_POINTS.model),
    preview: find(DEFAULT_ENTRY_POINTS.preview),
    previewScript: find(DEFAULT_ENTRY_POINTS.previewScript),
    sass: find(DEFAULT_ENTRY_POINTS.sass),
  };
}

/** Builds the ingredients of one pantry. Call `finish` before using them. */
export class IngredientBuilder {
  /** The entry points whose file names are not the defaults. */
  readonly #customEntryPoints: { key: string; accepted: string[][] }[] = [];
  /** The results of async predicates that are still to come. */
  readonly #pending: Promise<void>[] = [];

  constructor(
    private readonly pantry: PantryLocation,
    private readonly predicates: Matchers,
  ) {
    if (pantry.entryPointNames === DEFAULT_NAMES) return;
    pantry.entryPointNames.forEach((accepted, key) => {
      if (accepted === DEFAULT_NAMES.get(key)) return;
      // Split once, so that each ingredient has only to join its name in.
      const split = accepted.map((each) => each.split(NAME_PLACEHOLDER));
      this.#customEntryPoints.push({ key, accepted: split });
    });
  }

  build(name: string, filenames: readonly string[]): Ingredient {
    const { name: pantryName, root } = this.pantry;
    const entryPoints: EntryPoints<string> = defaultEntryPoints(filenames);
    const folder = pathIn(root, name);
    for (const { key, accepted } of this.#customEntryPoints) {
      const folderName = name.slice(name.lastIndexOf('/') + 1) || path.basename(root);
      setEntryPoint(entryPoints, key, firstPresent(accepted, folder, folderName, filenames));
    }
    if (this.predicates.length > 0) {
      const sorted = filenames.toSorted();
      for (const [key, matches] of this.predicates) this.#match(entryPoints, key, matches, sorted);
    }
    const ingredient = new Ingredient({ name, path: folder, pantryName });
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
    setEntryPoint(entryPoints, key, syncMatch);
    if (asyncResults.length === 0) return;

    const done = Promise.all(asyncResults.map(({ result }) => result)).then((results) => {
      const asyncMatch = asyncResults.find((_, index) => results[index])?.filename;
      setEntryPoint(entryPoints, key, syncMatch ?? asyncMatch);
    });
    this.#pending.push(markHandled(done));
  }
}

/** @param accepted File names, each split at `{name}`. */
function firstPresent(
  accepted: readonly string[][],
  folder: string,
  folderName: string,
  filenames: readonly string[],
): string | undefined {
  for (const parts of accepted) {
    const filename = parts.length === 1 ? parts[0]! : parts.join(folderName);
    if (filenames.includes(filename)) return filename;
    if (!filename.includes('/')) continue;
    const [subfolder = '', ...rest] = filename.split('/');
    const file = filenames.includes(subfolder) && findExact(pathIn(folder, subfolder), rest);
    if (file && stat(file)) return filename;
  }
  return undefined;
}

function setEntryPoint(entryPoints: EntryPoints<string>, key: string, filename?: string): void {
  const entryPoint = filename === undefined ? null : { filename };
  // An assignment is much faster than `setOwn`, and is safe unless `Object.prototype` has the key.
  if (key in Object.prototype) setOwn(entryPoints, key, entryPoint);
  else entryPoints[key] = entryPoint;
}

/** Prevents an unhandled rejection: the promise is awaited later, or never if a predicate throws. */
function markHandled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}
