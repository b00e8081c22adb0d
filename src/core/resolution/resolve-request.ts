import type Bluebird from 'bluebird';
import { promiseOf, type Callback } from '../../async/promise';
import { memoizedRealPath } from '../../fs/memo';
import { runSync, type Task } from '../../async/task';
import { expectString } from '../model/arguments';
import { toSettings, type Config, type Settings } from './config';
import { findTarget, type Target } from './lookup';
import { resolveInside } from './inside-ingredient';
import { entryPointPath } from './lookup';

/**
 * All that a loader needs for one import string: the real path of the file, or `null` if the
 * request is not an ingredient path and the loader's own resolver should go on.
 *
 * @example
 * await resolveRequest('@acme/ui/button', 'sass', { from: importer }); // '…/button/index.scss'
 * await resolveRequest('lodash/map', 'javaScript', { from: importer }); // null
 */
export function resolveRequest(
  request: string,
  entryPoint: string,
  ...tail:
    [config?: Config, callback?: Callback<string | null>] | [callback: Callback<string | null>]
): Bluebird<string | null> {
  const [config, callback] = typeof tail[0] === 'function' ? [undefined, tail[0]] : tail;
  return promiseOf(checkedTask(request, entryPoint, config as Config | undefined), callback);
}

/**
 * `resolveRequest`, without promises.
 *
 * @example
 * resolveRequestSync('@acme/ui/card/parts/footer', 'handlebars', { from: cardTemplate });
 */
export function resolveRequestSync(
  request: string,
  entryPoint: string,
  config?: Config,
): string | null {
  return runSync(checkedTask(request, entryPoint, config), 'resolveRequest');
}

function checkedTask(request: string, key: string, config?: Config): Task<string | null> {
  expectString(request, 'request');
  expectString(key, 'entryPoint');
  return requestTask(request, key, toSettings(config));
}

export function* requestTask(
  request: string,
  key: string,
  settings: Settings,
): Task<string | null> {
  const target = yield* findTarget(request, settings);
  return target ? yield* fileOfTarget(target, key, settings) : null;
}

export function* fileOfTarget(
  target: Target,
  key: string,
  settings: Settings,
): Task<string | null> {
  const file =
    target.rest.length > 0
      ? yield* resolveInside(target, key, settings)
      : entryPointPath(target.ingredient, key);
  return file === null || settings.keepsLinks ? file : memoizedRealPath(settings.memo, file);
}
