import path from 'node:path';
import type Bluebird from 'bluebird';
import { promiseOf, type Callback } from '../../async/promise';
import { runSync, type Task } from '../../async/task';
import { expectObject, expectString } from '../model/arguments';
import type { Pantry } from '../model/pantry';
import { loadPantry } from './load-pantry';
import { openPantry } from './location';
import { compilePredicates, type Predicates } from './entry-points';

export interface InitializeOptions<Custom extends string = never> {
  /** The pantry's name, npm scope included. */
  name: string;
  /** The package's own folder, even where `roux.pantryRoot` names a subfolder. */
  path: string;
  /** More entry points, or other rules for the default ones. */
  predicates?: Predicates<Custom>;
}

/**
 * Reads a pantry: every ingredient and its entry points.
 *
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
 * `initialize`, without promises.
 *
 * @example
 * Object.keys(initializeSync({ name: '@acme/ui', path: '.' }).ingredients);
 */
export function initializeSync<Custom extends string = never>(
  config: InitializeOptions<Custom>,
): Pantry<Custom> {
  return runSync(initializeTask(config), 'initialize');
}

/** Checks the arguments now; the disk is read once the task runs. */
function initializeTask<Custom extends string>(
  config: InitializeOptions<Custom>,
): Task<Pantry<Custom>> {
  expectObject(config, 'config');
  expectString(config.name, 'config.name');
  expectString(config.path, 'config.path');
  const tests = compilePredicates(config.predicates);
  return (function* () {
    const place = openPantry(config.name, path.resolve(config.path));
    return (yield* loadPantry(place, tests)) as Pantry<Custom>;
  })();
}
