import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Memo } from '../../fs/memo';
import { compilePredicates, type Matchers, type Predicates } from '../discovery/entry-points';
import {
  badArgument,
  expectObject,
  expectString,
  expectStrings,
  isObject,
} from '../model/arguments';
import type { Pantry } from '../model/pantry';

/** Pantries by name. Each value is a `Pantry`, a promise of one, or the path of its package. */
export type PantryCache = Record<string, Pantry | PromiseLike<Pantry> | string | undefined>;

export interface Config<Custom extends string = string> {
  /** Your cache, checked first. `resolve` adds the pantries it loads, unless found by `from`. */
  pantries?: PantryCache;
  /** The importing file or folder, as a path or `file:` URL. Node's package lookup starts there. */
  from?: string | { readonly href: string };
  /**
   * Folders that contain pantries, checked last. They are relative to the working directory.
   *
   * @default ['node_modules']
   */
  pantrySearchPaths?: readonly string[];
  /** The same as for `initialize`. They apply to the ingredients that this call reads from disk. */
  predicates?: Predicates<Custom>;
}

export interface NormalizedConfig {
  pantries: PantryCache;
  pantrySearchPaths: string[];
}

/** A validated `Config`, plus internal options. */
export interface Settings {
  /** With no cache, `resolve` reads only the ingredient that it is asked for. */
  pantries: PantryCache | undefined;
  from: string | undefined;
  searchPaths: readonly string[];
  /** The compiled `config.predicates`. */
  predicates: Matchers;
  /** Caches disk reads across calls. */
  memo?: Memo;
  /** Leaves symlinks unresolved, for a tool that has its own rules for them. */
  preserveSymlinks?: boolean;
  /** Where to look for packages, instead of `from`, which still decides access to private files. */
  packagesFrom?: string;
}

const DEFAULT_SEARCH_PATHS = ['node_modules'];

/** Validates a `config`, and converts it to the form that roux uses internally. */
export function toSettings(config: Config = {}): Settings {
  expectObject(config, 'config');
  const { pantries, from, pantrySearchPaths: searchPaths = DEFAULT_SEARCH_PATHS } = config;
  if (pantries !== undefined) expectObject(pantries, 'config.pantries');
  const importer = from === undefined ? undefined : toPath(from);
  expectStrings(searchPaths, 'config.pantrySearchPaths');
  return {
    pantries,
    from: importer,
    searchPaths,
    predicates: compilePredicates(config.predicates),
  };
}

function toPath(from: unknown): string {
  const value = isObject(from) && from.protocol === 'file:' ? from.href : from;
  expectString(value, 'config.from');
  return value.startsWith('file://') ? fileURLToPath(value) : value;
}

/** Returns settings in which `pantry.name` resolves to `pantry`, even if it is not installed. */
export function withPantry(settings: Settings, pantry: Pantry): Settings {
  return { ...settings, pantries: { ...settings.pantries, [pantry.name]: pantry } };
}

/**
 * Returns a copy of `config`, with missing values taken from `defaults`. If both lack them,
 * `pantries` is a new empty cache and `pantrySearchPaths` is `<cwd>/node_modules`.
 *
 * @throws {TypeError} If an argument or `pantries` is not an object, or `pantrySearchPaths` is not
 * an array.
 * @example
 * const config = normalizeConfig(loaderOptions); // `resolve` now caches in config.pantries
 */
export function normalizeConfig<Given extends object = object, Defaults extends object = object>(
  config: Given = {} as Given,
  defaults: Defaults = {} as Defaults,
): NormalizedConfig & Omit<Given & Defaults, keyof NormalizedConfig> {
  expectObject(config, 'config');
  expectObject(defaults, 'defaults');
  const withDefaults = require('lodash/defaults') as typeof import('lodash/defaults');
  const normalized = withDefaults({}, config, defaults, {
    pantries: {},
    pantrySearchPaths: DEFAULT_SEARCH_PATHS.map((folder) => path.resolve(folder)),
  });
  expectObject(normalized.pantries, 'config.pantries');
  if (!Array.isArray(normalized.pantrySearchPaths)) {
    throw badArgument('config.pantrySearchPaths', 'an Array');
  }
  return normalized;
}
