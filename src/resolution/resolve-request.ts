import type Bluebird from 'bluebird';
import { promiseOf, type Callback } from '../io/boundary';
import { recallRealPath } from '../io/memo';
import { runSync, type Task } from '../io/task';
import { expectString } from '../model/arguments';
import { Ingredient } from '../model/ingredient';
import { splitRequest } from '../model/ingredient-path';
import { Pantry } from '../model/pantry';
import { toSettings, type Config, type Settings } from './config';
import { findPantry, isLoaded, type FoundPantry } from './find-pantry';
import { resolveInside } from './inside-ingredient';
import { entryPointPath, lookUp, type Sighting } from './lookup';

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

/** A request that leads into an ingredient. */
export interface Target extends Sighting {
  request: string;
  pantry: FoundPantry;
}

export function* findTarget(request: string, settings: Settings): Task<Target | undefined> {
  const { packageName, segments } = splitRequest(request);
  if (segments.length === 0 || !Pantry.isValidName(packageName)) return undefined;
  const pantry = yield* findPantry(packageName, settings);
  const sighting = pantry && (yield* recallLookUp(pantry, segments, settings));
  if (!sighting) return undefined;
  const name = segments.slice(0, segments.length - sighting.rest.length).join('/');
  return Ingredient.isValidName(name) ? { ...sighting, request, pantry } : undefined;
}

function* recallLookUp(
  pantry: FoundPantry,
  segments: string[],
  { tests, memo }: Settings,
): Task<Sighting | undefined> {
  if (!memo || isLoaded(pantry)) return yield* lookUp(pantry, segments, tests);
  const sightings = memo.tableOf<Sighting | undefined>(lookUp);
  const way = [pantry.name, pantry.root, ...segments].join('\0');
  if (!sightings.has(way)) sightings.set(way, yield* lookUp(pantry, segments, tests));
  return sightings.get(way);
}

export function* fileOfTarget(
  target: Target,
  key: string,
  settings: Settings,
): Task<string | null> {
  if (target.rest.length > 0) return yield* resolveInside(target, key, settings);
  return recallRealPath(settings.memo, entryPointPath(target.ingredient, key));
}
