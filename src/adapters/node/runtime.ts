// Node and Jest resolve thousands of ordinary modules, so their own resolver goes first. The SDK
// is loaded only when that fails, or finds a file inside an ingredient.

import fs from 'node:fs';
import path from 'node:path';
import type * as EntryPoints from '../../core/model/entry-points';
import type { Settings } from '../../core/resolution/config';

/** Repeated here, since importing it would load the SDK. */
const INGREDIENT_FILE: typeof EntryPoints.INGREDIENT_FILE = 'ingredient.md';

/** A package's name with a path after it. */
const DEEP_SPECIFIER = /^(?:@[^/]+\/|(?![./#@]))[^/:\\]+\/./;

/** The result of the runtime's own resolver. */
export type RuntimeResult = { file: string | undefined } | { error: unknown };

export interface Override {
  file: string;
  query: string;
}

const isIngredientByFolder = new Map<string, boolean>();

export function mayBeIngredientPath(specifier: string): boolean {
  return DEEP_SPECIFIER.test(specifier);
}

/** The file to ask the runtime for instead, or `undefined` if its own result is right. */
export function findOverride(
  specifier: string,
  importer: string | undefined,
  runtimeResult: RuntimeResult,
  settings?: Settings,
): Override | undefined {
  const isFound = 'file' in runtimeResult;
  if (isFound && !(runtimeResult.file && isInIngredient(path.dirname(runtimeResult.file))))
    return undefined;

  const { toSettings } =
    require('../../core/resolution/config') as typeof import('../../core/resolution/config');
  const { splitQuery } =
    require('../../core/resolution/specifier') as typeof import('../../core/resolution/specifier');
  const { resolveImportSync } =
    require('../../core/resolution/resolve-import') as typeof import('../../core/resolution/resolve-import');
  const { request, key = 'javaScript', query } = splitQuery(specifier);
  const resolved = resolveImportSync({ request, key, importer }, settings ?? toSettings());
  if (resolved.file === undefined) {
    if (resolved.error && !(isFound && resolved.fallbackPackage)) throw resolved.error;
    return undefined;
  }
  // The pantry's `exports` has picked the file, perhaps by a condition such as `import`. That wins.
  const isMapped = isFound && resolved.packageRoot.manifest.exports && request === specifier;
  return isMapped ? undefined : { file: resolved.file, query };
}

/** Runs a synchronous resolver, and once more if roux overrides the result. */
export function resolveWith<T>(
  resolve: (request: string) => T,
  specifier: string,
  importer: string | undefined,
  format: ResolverFormat<T>,
  settings?: Settings,
): T {
  if (!mayBeIngredientPath(specifier)) return resolve(specifier);
  let result: T;
  try {
    result = resolve(specifier);
  } catch (error) {
    const override = findOverride(specifier, importer, { error }, settings);
    if (override) return resolve(format.specifierOf(override));
    throw error;
  }
  const override = findOverride(specifier, importer, { file: format.fileOf(result) }, settings);
  return override ? resolve(format.specifierOf(override)) : result;
}

/** How a resolver names files. */
export interface ResolverFormat<T> {
  fileOf(result: T): string | undefined;
  specifierOf(override: Override): string;
}

export const BY_PATH: ResolverFormat<string> = {
  fileOf: (result) => (path.isAbsolute(result) ? result : undefined),
  specifierOf: ({ file }) => file,
};

function isInIngredient(folder: string): boolean {
  let isIngredient = isIngredientByFolder.get(folder);
  if (isIngredient === undefined) {
    const parent = path.dirname(folder);
    isIngredient =
      parent !== folder &&
      path.basename(folder) !== 'node_modules' &&
      (fs.existsSync(folder + path.sep + INGREDIENT_FILE) || isInIngredient(parent));
    isIngredientByFolder.set(folder, isIngredient);
  }
  return isIngredient;
}
