import path from 'node:path';
import { runAsync } from '../../async/task';
import { openPantry } from '../../core/discovery/location';
import { badArgument, expectObject, expectString, isObject } from '../../core/model/arguments';
import {
  toSettings,
  type Config,
  type PantryCache,
  type Settings,
} from '../../core/resolution/config';
import { lookUp, type IngredientMatch } from '../../core/resolution/lookup';

/** Template helpers by name, or the path of a module that exports them. */
export type Helpers = string | Readonly<Record<string, (...args: never[]) => unknown>>;

export interface PreviewOptions extends Config {
  /** The pantry's name, npm scope included. */
  name: string;
  /** The package's own folder. */
  path: string;
  /**
   * More helpers, which win over a pantry's. Functions cannot be sent to a child process, so with
   * them models and templates run in yours, where a loop or an exit cannot be contained.
   */
  helpers?: Helpers | readonly Helpers[];
  /** More context for every `preview.hbs`. */
  basePreviewModel?: object;
  /** The seconds that a model, a template or a style sheet may take. The default is 30. */
  timeLimit?: number;
}

/** `PreviewOptions`, validated and with the defaults filled in. */
export interface ResolvedOptions {
  name: string;
  folder: string;
  /** The working directory at the time of the call, from which `helpers` paths start. */
  cwd: string;
  helpers: readonly Helpers[];
  basePreviewModel: object;
  timeLimit: number;
  /** In these, the pantry's name stands for its folder, installed or not. */
  config: Config;
  settings: Settings;
  /** Sends what the pantry's code logs to stderr, for a command whose result is its stdout. */
  logsToStderr?: boolean;
  /** Makes renders repeatable: the pantry's code gets a fixed date and seeded random numbers. */
  isFrozen?: boolean;
  /** The working directory of the pantry's code, if it is not this process's. */
  childCwd?: string;
}

export const DEFAULT_TIME_LIMIT = 30;

/** No timer waits longer than 2³¹ ms. */
const LONGEST_TIME_LIMIT = 2_000_000;

export function resolveOptions(options: PreviewOptions): ResolvedOptions {
  expectObject(options, 'options');
  const { name, basePreviewModel = {} } = options;
  expectString(name, 'options.name');
  expectString(options.path, 'options.path');
  expectObject(basePreviewModel, 'options.basePreviewModel');
  const { timeLimit: seconds = DEFAULT_TIME_LIMIT } = options;
  if (typeof seconds !== 'number' || !(seconds > 0))
    throw badArgument('options.timeLimit', 'a number of seconds above 0');
  const timeLimit = Math.min(seconds, LONGEST_TIME_LIMIT);
  const helpers = [options.helpers ?? []].flat();
  if (!helpers.every((each) => typeof each === 'string' || isObject(each))) {
    throw badArgument(
      'options.helpers',
      "an object of functions, a module's path, or an array of those",
    );
  }

  const folder = path.resolve(options.path);
  const config = withAbsolutePaths(options);
  config.pantries[name] = folder;
  return {
    name,
    folder,
    cwd: process.cwd(),
    helpers,
    basePreviewModel,
    timeLimit,
    config,
    settings: toSettings(config),
  };
}

/** So that a model that calls `process.chdir` does not change what they mean. */
function withAbsolutePaths(config: Config): Config & { pantries: PantryCache } {
  const { from, searchPaths, pantries } = toSettings(config);
  return {
    from: from && path.resolve(from),
    pantrySearchPaths: searchPaths.map((each) => path.resolve(each)),
    pantries: Object.fromEntries(
      Object.entries(pantries ?? {}).map(([name, each]) => [
        name,
        typeof each === 'string' ? path.resolve(each) : each,
      ]),
    ),
    predicates: config.predicates,
  };
}

/** By direct lookup, so that one preview costs the same in a pantry of any size. */
export async function findIngredient(
  { name, folder, settings }: ResolvedOptions,
  segments: readonly string[],
): Promise<IngredientMatch | undefined> {
  return runAsync(lookUp(openPantry(name, folder), segments, settings.predicates));
}
