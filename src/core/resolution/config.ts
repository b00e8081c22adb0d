import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { compilePredicates, type CustomTests, type Predicates } from '../discovery/entry-points';
import type { Memo } from '../../fs/memo';
import {
  badArgument,
  expectObject,
  expectString,
  expectStrings,
  isObject,
} from '../model/arguments';
import type { Pantry } from '../model/pantry';

/** Pantries by name: each a `Pantry`, a promise of one, or the path of its package. */
export type PantryCache = Record<string, Pantry | PromiseLike<Pantry> | string | undefined>;

export interface Config<Custom extends string = string> {
  /** The caller's cache. It is asked first, and `resolve` stores here what it loads. */
  pantries?: PantryCache;
  /** The importing file or folder, from which pantries are looked for as Node would. A `file:` URL works too. */
  from?: string | { readonly href: string };
  /** Folders that hold pantries by name, asked last. The default is `./node_modules`. */
  pantrySearchPaths?: readonly string[];
  /** As for `initialize`, for what this call loads. */
  predicates?: Predicates<Custom>;
}

export interface NormalizedConfig {
  pantries: PantryCache;
  pantrySearchPaths: string[];
}

/** A checked `Config`. Unlike `normalizeConfig`, it invents no cache: none means direct lookup. */
export interface Settings {
  pantries: PantryCache | undefined;
  from: string | undefined;
  searchPaths: readonly string[];
  tests: CustomTests;
  memo?: Memo;
  /** Paths stay spelt as `from` is, for a tool that follows links by its own rules. */
  keepsLinks?: boolean;
  /** Where to look for packages in place of `from`, which still says what is private. */
  packagesFrom?: string;
}

const DEFAULT_SEARCH_PATHS = ['node_modules'];

export function toSettings(config: Config = {}): Settings {
  expectObject(config, 'config');
  const { pantries, from, pantrySearchPaths: searchPaths = DEFAULT_SEARCH_PATHS } = config;
  if (pantries !== undefined) expectObject(pantries, 'config.pantries');
  const importer = from === undefined ? undefined : pathOf(from);
  expectStrings(searchPaths, 'config.pantrySearchPaths');
  return { pantries, from: importer, searchPaths, tests: compilePredicates(config.predicates) };
}

function pathOf(from: unknown): string {
  const given = isObject(from) && from.protocol === 'file:' ? from.href : from;
  expectString(given, 'config.from');
  return given.startsWith('file://') ? fileURLToPath(given) : given;
}

/** Settings in which a pantry's name means that pantry, installed or not. */
export function withPantry(settings: Settings, pantry: Pantry): Settings {
  return { ...settings, pantries: { ...settings.pantries, [pantry.name]: pantry } };
}

/**
 * A new object: `config` over `defaults` over an empty cache and `<cwd>/node_modules`.
 *
 * @example
 * const config = normalizeConfig(loaderOptions); // `resolve` now remembers in config.pantries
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
