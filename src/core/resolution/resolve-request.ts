import type Bluebird from 'bluebird';
import { promiseOf, type Callback } from '../../async/promise';
import { runSync, type Task } from '../../async/task';
import { memoizedRealPath } from '../../fs/memo';
import { expectString } from '../model/arguments';
import { toSettings, type Config, type Settings } from './config';
import { resolveInside } from './inside-ingredient';
import { entryPointPath, matchRequest, type RequestMatch } from './lookup';

/**
 * Resolves an import specifier to the real path of a file, for use in a loader or plugin. The
 * result is `null` if the request is not an ingredient path, or names no file in the ingredient;
 * the tool's own resolver should then continue.
 *
 * The promise rejects with:
 * - `IngredientHasNoSuchEntrypointError` if the ingredient exists but lacks the entry point;
 * - `PrivatePathError` if `config.from` may not import the file, or the path is not normalized;
 * - `InvalidPantryError` if a `package.json` is not JSON, or its `roux.entryPoints` is invalid;
 * - `PantryTooLargeError` if the path is more than 64 folders deep;
 * - `PantryDoesNotExistError`, `PantryNotADirectoryError` or `TypeError` if the pantry's entry in
 *   `config.pantries` is invalid;
 * - the error from a predicate, a promise in `config.pantries`, or the file system.
 *
 * @throws {TypeError} Synchronously, if an argument is invalid.
 * @example
 * await resolveRequest('@acme/ui/button', 'sass', { from: importer }); // '…/button/index.scss'
 * await resolveRequest('lodash/map', 'javaScript', { from: importer }); // null
 */
export function resolveRequest(
  request: string,
  entryPoint: string,
  ...rest:
    [config?: Config, callback?: Callback<string | null>] | [callback: Callback<string | null>]
): Bluebird<string | null> {
  const [config, callback] = typeof rest[0] === 'function' ? [undefined, rest[0]] : rest;
  return promiseOf(validatedTask(request, entryPoint, config as Config | undefined), callback);
}

/**
 * The synchronous form of {@link resolveRequest}.
 *
 * @throws {TypeError} If an argument is invalid, or the result depends on a promise from a
 * predicate or from `config.pantries`.
 * @throws Any error that `resolveRequest` rejects with.
 * @example
 * resolveRequestSync('@acme/ui/card/parts/footer', 'sass', { from: cardStyles });
 */
export function resolveRequestSync(
  request: string,
  entryPoint: string,
  config?: Config,
): string | null {
  return runSync(validatedTask(request, entryPoint, config), 'resolveRequest');
}

function validatedTask(request: string, key: string, config?: Config): Task<string | null> {
  expectString(request, 'request');
  expectString(key, 'entryPoint');
  return requestTask(request, key, toSettings(config));
}

export function* requestTask(
  request: string,
  key: string,
  settings: Settings,
): Task<string | null> {
  const match = yield* matchRequest(request, settings);
  return match ? yield* fileOfMatch(match, key, settings) : null;
}

/** The ingredient's entry point `key`, or the file that the rest of the request names inside it. */
export function* fileOfMatch(
  match: RequestMatch,
  key: string,
  settings: Settings,
): Task<string | null> {
  const file =
    match.rest.length > 0
      ? yield* resolveInside(match, key, settings)
      : entryPointPath(match.ingredient, key);
  return file === null || settings.preserveSymlinks ? file : memoizedRealPath(settings.memo, file);
}
