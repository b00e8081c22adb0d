import path from 'node:path';
import type Bluebird from 'bluebird';
import { promiseOf, type Callback } from '../../async/promise';
import { runSync, type Task } from '../../async/task';
import { expectObject, expectString } from '../model/arguments';
import type { Pantry } from '../model/pantry';
import { compilePredicates, type Predicates } from './entry-points';
import { loadPantry } from './load-pantry';
import { openPantry } from './location';

export interface InitializeOptions<Custom extends string = never> {
  /** The pantry's name, including any npm scope. */
  name: string;
  /** The package's root folder, even if `roux.pantryRoot` points to a subfolder. */
  path: string;
  /** Adds entry points, or overrides how the default ones are matched. */
  predicates?: Predicates<Custom>;
}

/**
 * Loads a pantry from a folder, with all its ingredients and their entry points.
 *
 * The promise rejects with:
 * - `PantryDoesNotExistError` or `PantryNotADirectoryError` if `config.path` is not a folder;
 * - `InvalidPantryError` if `package.json` is not JSON, or its `roux.entryPoints` is invalid;
 * - `PantryTooLargeError` if the folders are too many or too deeply nested;
 * - the error from a predicate, or from the file system (such as `EACCES`).
 *
 * @throws {TypeError} Synchronously, if `config` is invalid.
 * @example
 * const pantry = await initialize({ name: '@acme/ui', path: '.', predicates: { less: /\.less$/ } });
 * pantry.ingredients.button?.entryPoints.less; // { filename: 'button.less' }
 */
export function initialize<Custom extends string = never>(
  config: InitializeOptions<Custom>,
  callback?: Callback<Pantry<Custom>>,
): Bluebird<Pantry<Custom>> {
  return promiseOf(initializeTask(config), callback);
}

/**
 * The synchronous form of {@link initialize}.
 *
 * @throws {TypeError} If `config` is invalid, or a predicate returns a promise.
 * @throws Any error that `initialize` rejects with.
 * @example
 * Object.keys(initializeSync({ name: '@acme/ui', path: '.' }).ingredients);
 */
export function initializeSync<Custom extends string = never>(
  config: InitializeOptions<Custom>,
): Pantry<Custom> {
  return runSync(initializeTask(config), 'initialize');
}

/** Validates the arguments immediately. The disk is read only when the returned task runs. */
function initializeTask<Custom extends string>(
  config: InitializeOptions<Custom>,
): Task<Pantry<Custom>> {
  expectObject(config, 'config');
  expectString(config.name, 'config.name');
  expectString(config.path, 'config.path');
  const predicates = compilePredicates(config.predicates);
  return (function* () {
    const location = openPantry(config.name, path.resolve(config.path));
    return (yield* loadPantry(location, predicates)) as Pantry<Custom>;
  })();
}
