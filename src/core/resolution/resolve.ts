import type Bluebird from 'bluebird';
import { promiseOf, type Callback } from '../../async/promise';
import { runSync, perform, runAsync, type Task } from '../../async/task';
import type { CustomTests } from '../discovery/entry-points';
import { loadPantry } from '../discovery/load-pantry';
import type { PantryLocation } from '../discovery/location';
import { expectString, isObject } from '../model/arguments';
import { getOwn, setOwn } from '../model/collections';
import { Ingredient } from '../model/ingredient';
import { Pantry } from '../model/pantry';
import { toSettings, type Config, type Settings, type PantryCache } from './config';
import { packageNotFound } from './find-package';
import { findPantry, isLoaded } from './find-pantry';
import { entryPointPath, ingredientNotFound, lookUp } from './lookup';

type None = undefined | '';

/** What may follow the last name. */
type Tail<Custom extends string, T> =
  [config?: Config<Custom>, callback?: Callback<T>] | [callback: Callback<T>];

/**
 * Finds a pantry, an ingredient or the absolute path of an entry point, by the names given.
 *
 * @example
 * await resolve('@acme/ui'); // Pantry
 * await resolve('@acme/ui', 'button', { from: __filename }); // Ingredient
 * resolve('@acme/ui', 'button', 'sass', (error, path) => {}); // '…/button/index.scss'
 */
export function resolve<Custom extends string = never>(
  pantry: string,
  ...tail: Tail<Custom, Pantry<Custom>>
): Bluebird<Pantry<Custom>>;
export function resolve<Custom extends string = never>(
  pantry: string,
  ingredient: None,
  entryPoint?: string,
  ...tail: Tail<Custom, Pantry<Custom>>
): Bluebird<Pantry<Custom>>;
export function resolve<Custom extends string = never>(
  pantry: string,
  ingredient: string,
  ...tail: Tail<Custom, Ingredient<Custom>>
): Bluebird<Ingredient<Custom>>;
export function resolve<Custom extends string = never>(
  pantry: string,
  ingredient: string,
  entryPoint: None,
  ...tail: Tail<Custom, Ingredient<Custom>>
): Bluebird<Ingredient<Custom>>;
export function resolve(
  pantry: string,
  ingredient: string,
  entryPoint: string,
  ...tail: Tail<string, string>
): Bluebird<string>;
export function resolve(
  pantry: string,
  ingredient?: string,
  entryPoint?: string,
  ...tail: Tail<string, Pantry | Ingredient | string>
): Bluebird<Pantry | Ingredient | string>;
export function resolve(...args: unknown[]): Bluebird<unknown> {
  const query = readResolveArguments(args);
  return promiseOf(resolveTask(query), query.callback);
}

/**
 * `resolve`, without promises.
 *
 * @example
 * resolveSync('@acme/ui', 'button', 'sass', { from: __filename });
 */
export function resolveSync<Custom extends string = never>(
  pantry: string,
  config?: Config<Custom>,
): Pantry<Custom>;
export function resolveSync<Custom extends string = never>(
  pantry: string,
  ingredient: None,
  entryPoint?: string,
  config?: Config<Custom>,
): Pantry<Custom>;
export function resolveSync<Custom extends string = never>(
  pantry: string,
  ingredient: string,
  ...tail: [config?: Config<Custom>] | [entryPoint: None, config?: Config<Custom>]
): Ingredient<Custom>;
export function resolveSync(
  pantry: string,
  ingredient: string,
  entryPoint: string,
  config?: Config,
): string;
export function resolveSync(
  pantry: string,
  ingredient?: string,
  entryPoint?: string,
  config?: Config,
): Pantry | Ingredient | string;
export function resolveSync(...args: unknown[]): unknown {
  return runSync(resolveTask(readResolveArguments(args)), 'resolve');
}

function* resolveTask(query: Query): Task<Pantry | Ingredient | string> {
  const { pantryName, name, key, settings } = query;
  const found = yield* findPantry(pantryName, settings);
  if (!found) throw packageNotFound(pantryName, settings);
  const pantry =
    settings.pantries && !isLoaded(found) && !found.isLocal
      ? yield* loadIntoCache(settings.pantries, found, settings.tests)
      : found;
  if (!name) return isLoaded(pantry) ? pantry : yield* loadPantry(pantry, settings.tests);

  let ingredient: Ingredient | undefined;
  if (isLoaded(pantry)) {
    ingredient = getOwn(pantry.ingredients, name);
  } else {
    const match = yield* lookUp(pantry, name.split('/'), settings.tests);
    if (match?.rest.length === 0) ingredient = match.ingredient;
  }
  if (!ingredient) throw ingredientNotFound(pantry, pantryName, name);
  return key ? entryPointPath(ingredient, key, pantryName, name) : ingredient;
}

export interface Query {
  pantryName: string;
  /** The ingredient's name, or `''` for none. */
  name: string;
  /** The entry point's key, or `''` for none. */
  key: string;
  settings: Settings;
  callback: unknown;
}

/** Sorts out `(pantry, ingredient?, entryPoint?, config?, callback?)`, and checks each. */
export function readResolveArguments(args: unknown[]): Query {
  while (args.length > 1 && args.at(-1) === undefined) args.pop();
  const callback = args.length > 1 && typeof args.at(-1) === 'function' ? args.pop() : undefined;
  const config = args.length > 1 && args.length < 4 && isObject(args.at(-1)) ? args.pop() : args[3];

  const [pantryName, name = '', key = ''] = args;
  expectString(pantryName, 'pantry');
  expectString(name, 'ingredient');
  expectString(key, 'entryPoint');
  if (!Pantry.isValidName(pantryName)) {
    throw new TypeError(`"${pantryName}" is not a valid pantry name`);
  }
  if (name && !Ingredient.isValidName(name)) {
    throw new TypeError(`"${name}" is not a valid ingredient name`);
  }
  return { pantryName, name, key, settings: toSettings(config as Config | undefined), callback };
}

/** Loads under way, kept beside each cache so that the cache itself only ever gains pantries. */
const loadsByCache = new WeakMap<PantryCache, Map<string, Promise<Pantry>>>();

/** Loads a pantry into `cache`. Async calls that overlap share one load; a failure is forgotten. */
export function loadIntoCache(
  cache: PantryCache,
  place: PantryLocation,
  tests: CustomTests,
): Task<Pantry> {
  function* load(): Task<Pantry> {
    const pantry = yield* loadPantry(place, tests);
    const storedMeanwhile = getOwn(cache, place.name);
    if (Pantry.isPantry(storedMeanwhile)) return storedMeanwhile;
    setOwn<unknown>(cache, place.name, pantry);
    return pantry;
  }

  return perform({
    sync: (asyncFunctionName) => runSync(load(), asyncFunctionName),
    async() {
      const loads = loadsByCache.get(cache) ?? new Map<string, Promise<Pantry>>();
      const key = `${place.name}\0${place.root}`;
      const shared =
        loads.get(key) ?? Promise.resolve(runAsync(load())).finally(() => loads.delete(key));
      loadsByCache.set(cache, loads.set(key, shared));
      return shared;
    },
  });
}
