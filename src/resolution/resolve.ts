import type Bluebird from 'bluebird';
import { loadPantry } from '../discovery/load-pantry';
import { promiseOf, type Callback } from '../io/boundary';
import { runSync, type Task } from '../io/task';
import type { Ingredient } from '../model/ingredient';
import type { Pantry } from '../model/pantry';
import { getOwn } from '../model/records';
import { loadIntoCache } from './cache';
import type { Config } from './config';
import { packageNotFound } from './find-package';
import { findPantry, isLoaded } from './find-pantry';
import { entryPointPath, ingredientNotFound, lookUp } from './lookup';
import { readResolveArguments, type Query } from './resolve-arguments';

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
    const sighting = yield* lookUp(pantry, name.split('/'), settings.tests);
    if (sighting?.rest.length === 0) ingredient = sighting.ingredient;
  }
  if (!ingredient) throw ingredientNotFound(pantry, pantryName, name);
  return key ? entryPointPath(ingredient, key, pantryName, name) : ingredient;
}
