import { waitFor, type Task } from '../../async/task';
import type { EntryPointNames } from '../declarations/declarations';
import { badArgument, expectObject, isThenable } from '../model/arguments';
import { setOwn } from '../model/collections';
import { DEFAULT_ENTRY_POINTS, type EntryPoint, type EntryPoints } from '../model/entry-points';
import { Ingredient } from '../model/ingredient';
import { folderOf, type PantryLocation } from './location';

/** Picks an entry point by its file name. A function's result counts if it is truthy. */
export type Predicate = RegExp | ((filename: string) => unknown);

export type Predicates<Custom extends string = string> = Readonly<Record<Custom, Predicate>>;

type Test = (filename: string) => unknown;

/** The caller's predicates, checked, each as a function. */
export type CustomTests = readonly (readonly [key: string, test: Test])[];

export function compilePredicates(predicates: unknown): CustomTests {
  if (predicates === undefined || predicates === null) return [];
  expectObject(predicates, 'predicates');
  return Object.entries(predicates)
    .filter(([, predicate]) => predicate !== undefined)
    .map(([key, predicate]) => [key, toTest(key, predicate)]);
}

function toTest(key: string, predicate: unknown): Test {
  if (typeof predicate === 'function') return predicate as Test;
  const { types } = require('node:util') as typeof import('node:util');
  if (!types.isRegExp(predicate)) throw badArgument(`predicates.${key}`, 'a RegExp or a function');
  // `search` on a copy: `test` would carry `lastIndex` from one name to the next.
  const pattern = new RegExp(predicate);
  return (filename) => filename.search(pattern) !== -1;
}

/** Spelled out, since this runs for every ingredient and a loop over the keys is slower. */
export function defaultEntryPoints(names: readonly string[]): EntryPoints {
  const { assets, handlebars, javaScript, model, preview, previewScript, sass } =
    DEFAULT_ENTRY_POINTS;
  const ifThere = (filename: string): EntryPoint | null =>
    names.includes(filename) ? { filename } : null;
  return {
    assets: ifThere(assets),
    handlebars: ifThere(handlebars),
    javaScript: ifThere(javaScript),
    model: ifThere(model),
    preview: ifThere(preview),
    previewScript: ifThere(previewScript),
    sass: ifThere(sass),
  };
}

export function applyDeclaredNames(
  entryPoints: EntryPoints<string>,
  names: readonly string[],
  declared: EntryPointNames,
): void {
  for (const [key, filenames] of declared) {
    setOwn(entryPoints, key, toEntryPoint(filenames.find((each) => names.includes(each))));
  }
}

/** Adds what the custom tests pick. Those that answer with a promise add theirs to `pending`. */
export function applyCustomTests(
  entryPoints: EntryPoints<string>,
  names: readonly string[],
  tests: CustomTests,
  pending: Promise<void>[],
): void {
  const sorted = names.toSorted();
  for (const [key, test] of tests) {
    const promised: [filename: string, answer: Promise<unknown>][] = [];
    const accepted = sorted.find((filename) => {
      const answer = test(filename);
      if (!isThenable(answer)) return answer;
      promised.push([filename, handled(Promise.resolve(answer))]);
      return false;
    });
    setOwn(entryPoints, key, toEntryPoint(accepted));
    if (promised.length === 0) continue;

    const settled = Promise.all(promised.map(([, answer]) => answer)).then((answers) => {
      setOwn(entryPoints, key, toEntryPoint(accepted ?? promised.find((_, i) => answers[i])?.[0]));
    });
    pending.push(handled(settled));
  }
}

function toEntryPoint(filename: string | undefined): EntryPoint | null {
  return filename === undefined ? null : { filename };
}

/** It is awaited later, or never if another test throws first: neither is an unhandled rejection. */
function handled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

/** Makes the ingredients of one pantry from their listings. They are whole once `finish` is done. */
export class IngredientBuilder {
  readonly #pending: Promise<void>[] = [];

  constructor(
    private readonly pantry: PantryLocation,
    private readonly tests: CustomTests,
  ) {}

  build(name: string, names: readonly string[]): Ingredient {
    const { name: pantryName, root, entryPoints: declared } = this.pantry;
    const ingredient = new Ingredient({ name, path: folderOf(root, name), pantryName });
    ingredient.entryPoints = defaultEntryPoints(names);
    if (declared.size > 0) applyDeclaredNames(ingredient.entryPoints, names, declared);
    if (this.tests.length > 0) {
      applyCustomTests(ingredient.entryPoints, names, this.tests, this.#pending);
    }
    return ingredient;
  }

  *finish(): Task<void> {
    if (this.#pending.length > 0) yield* waitFor(Promise.all(this.#pending), 'A predicate');
  }
}
