// `resolve` and `resolveSync` both run `resolveTask` (see `async/task.ts`), which has three steps:
// 1. Find the pantry, in the caller's cache or on disk (`find-pantry.ts`).
// 2. Find the ingredient. With a cache, the whole pantry is loaded once and stored. Without one,
//    only the ingredient's own folder is read, synchronously (`lookup.ts`).
// 3. Return the pantry, the ingredient, or the path of one of its entry points.

import type Bluebird from 'bluebird';
import { promiseOf, type Callback } from '../../async/promise';
import { perform, runAsync, runSync, type Task } from '../../async/task';
import type { Matchers } from '../discovery/entry-points';
import { loadPantry } from '../discovery/load-pantry';
import type { PantryLocation } from '../discovery/location';
import { expectString, isObject } from '../model/arguments';
import { getOwn, setOwn } from '../model/collections';
import { Ingredient } from '../model/ingredient';
import { Pantry } from '../model/pantry';
import { toSettings, type Config, type PantryCache, type Settings } from './config';
import { packageNotFound } from './find-package';
import { findPantry, isLoaded } from './find-pantry';
import { entryPointPath, ingredientNotFound, lookUp } from './lookup';

type Omitted = undefined | '';

/** The optional `config` and `callback` that follow the names. */
type TrailingArguments<Custom extends string, T> =
  [config?: Config<Custom>, callback?: Callback<T>] | [callback: Callback<T>];

/**
 * Finds a pantry, an ingredient, or the absolute path of an entry point, depending on how many
 * names are given.
 *
 * The promise rejects with:
 * - `PantryDoesNotExistError` or `PantryNotADirectoryError` if the pantry is not found;
 * - `IngredientDoesNotExistError` if the pantry has no such ingredient;
 * - `IngredientHasNoSuchEntrypointError` if the ingredient has no such entry point;
 * - `InvalidPantryError` if a `package.json` is not JSON, or its `roux.entryPoints` is invalid;
 * - `PantryTooLargeError` if the pantry's folders are too many or too deeply nested;
 * - `TypeError` if the pantry's entry in `config.pantries` has the wrong type;
 * - the error from a predicate, a promise in `config.pantries`, or the file system.
 *
 * @throws {TypeError} Synchronously, if a name or `config` is invalid.
 * @example
 * await resolve('@acme/ui'); // Pantry
 * await resolve('@acme/ui', 'button', { from: __filename }); // Ingredient
 * resolve('@acme/ui', 'button', 'sass', (error, path) => {}); // '…/button/index.scss'
 */
export function resolve<Custom extends string = never>(
  pantry: string,
  ...rest: TrailingArguments<Custom, Pantry<Custom>>
): Bluebird<Pantry<Custom>>;
export function resolve<Custom extends string = never>(
  pantry: string,
  ingredient: Omitted,
  entryPoint?: string,
  ...rest: TrailingArguments<Custom, Pantry<Custom>>
): Bluebird<Pantry<Custom>>;
export function resolve<Custom extends string = never>(
  pantry: string,
  ingredient: string,
  ...rest: TrailingArguments<Custom, Ingredient<Custom>>
): Bluebird<Ingredient<Custom>>;
export function resolve<Custom extends string = never>(
  pantry: string,
  ingredient: string,
  entryPoint: Omitted,
  ...rest: TrailingArguments<Custom, Ingredient<Custom>>
): Bluebird<Ingredient<Custom>>;
export function resolve(
  pantry: string,
  ingredient: string,
  entryPoint: string,
  ...rest: TrailingArguments<string, string>
): Bluebird<string>;
export function resolve(
  pantry: string,
  ingredient?: string,
  entryPoint?: string,
  ...rest: TrailingArguments<string, Pantry | Ingredient | string>
): Bluebird<Pantry | Ingredient | string>;
export function resolve(...args: unknown[]): Bluebird<unknown> {
  const callback = popCallback(args);
  return promiseOf(createResolveTask(args), callback);
}

/**
 * The synchronous form of {@link resolve}.
 *
 * @throws {TypeError} If a name or `config` is invalid, or the result depends on a promise from a
 * predicate or from `config.pantries`.
 * @throws Any error that `resolve` rejects with.
 * @example
 * resolveSync('@acme/ui', 'button', 'sass', { from: __filename });
 */
export function resolveSync<Custom extends string = never>(
  pantry: string,
  config?: Config<Custom>,
): Pantry<Custom>;
export function resolveSync<Custom extends string = never>(
  pantry: string,
  ingredient: Omitted,
  entryPoint?: string,
  config?: Config<Custom>,
): Pantry<Custom>;
export function resolveSync<Custom extends string = never>(
  pantry: string,
  ingredient: string,
  ...rest: [config?: Config<Custom>] | [entryPoint: Omitted, config?: Config<Custom>]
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
  popCallback(args);
  return runSync(createResolveTask(args), 'resolve');
}

/** Removes the omitted arguments and the callback from the end of `args`. */
function popCallback(args: unknown[]): unknown {
  while (args.length > 1 && args.at(-1) === undefined) args.pop();
  return args.length > 1 && typeof args.at(-1) === 'function' ? args.pop() : undefined;
}

/** Validates `(pantry, ingredient?, entryPoint?, config?)` at once, before the task runs. */
function createResolveTask(args: unknown[]): Task<unknown> {
  const config = args.length > 1 && args.length < 4 && isObject(args.at(-1)) ? args.pop() : args[3];
  const [pantryName, ingredientName = '', entryPoint = ''] = args;
  expectString(pantryName, 'pantry');
  expectString(ingredientName, 'ingredient');
  expectString(entryPoint, 'entryPoint');
  if (!Pantry.isValidName(pantryName)) {
    throw new TypeError(`"${pantryName}" is not a valid pantry name`);
  }
  if (ingredientName && !Ingredient.isValidName(ingredientName)) {
    throw new TypeError(`"${ingredientName}" is not a valid ingredient name`);
  }
  return resolveTask(pantryName, ingredientName, entryPoint, toSettings(config as Config));
}

/** A name that the caller has omitted is `''`. */
function* resolveTask(
  pantryName: string,
  ingredientName: string,
  entryPointKey: string,
  settings: Settings,
): Task<unknown> {
  const found = yield* findPantry(pantryName, settings);
  if (!found) throw packageNotFound(pantryName, settings);
  const pantry =
    settings.pantries && !isLoaded(found) && !found.isFromImporter
      ? yield* loadIntoCache(settings.pantries, found, settings.predicates)
      : found;
  if (!ingredientName)
    return isLoaded(pantry) ? pantry : yield* loadPantry(pantry, settings.predicates);

  let ingredient: Ingredient | undefined;
  if (isLoaded(pantry)) {
    ingredient = getOwn(pantry.ingredients, ingredientName);
  } else {
    const match = yield* lookUp(pantry, ingredientName.split('/'), settings.predicates);
    if (match?.rest.length === 0) ingredient = match.ingredient;
  }
  if (!ingredient) throw ingredientNotFound(pantry, pantryName, ingredientName);
  return entryPointKey
    ? entryPointPath(ingredient, entryPointKey, pantryName, ingredientName)
    : ingredient;
}

/** The loads in progress for each cache, so that roux never puts a promise in a caller's cache. */
const pendingLoads = new WeakMap<PantryCache, Map<string, Promise<Pantry>>>();

/** Loads a pantry into `cache`. Concurrent async calls share one load. A failure is not cached. */
function loadIntoCache(
  cache: PantryCache,
  location: PantryLocation,
  predicates: Matchers,
): Task<Pantry> {
  function* load(): Task<Pantry> {
    const pantry = yield* loadPantry(location, predicates);
    const alreadyCached = getOwn(cache, location.name);
    if (Pantry.isPantry(alreadyCached)) return alreadyCached;
    setOwn<unknown>(cache, location.name, pantry);
    return pantry;
  }

  return perform({
    sync: (asyncFunctionName) => runSync(load(), asyncFunctionName),
    async() {
      const loads = pendingLoads.get(cache) ?? new Map<string, Promise<Pantry>>();
      const key = `${location.name}\0${location.root}`;
      const shared =
        loads.get(key) ?? Promise.resolve(runAsync(load())).finally(() => loads.delete(key));
      pendingLoads.set(cache, loads.set(key, shared));
      return shared;
    },
  });
}
