// Node and Jest resolve thousands of ordinary modules, so they answer first, and roux is loaded
// only once they fail, or land in an ingredient.

import fs from 'node:fs';
import path from 'node:path';
import { MARKER } from '../../core/model/entry-points';
import type { Settings } from '../../core/resolution/config';

/** A package's name, and more. */
const DEEP_REQUEST = /^(?:@[^/]+\/|(?![./#@]))[^/:\\]+\/./;

/** What the runtime made of a request. */
export type Answer = { file: string | undefined } | { error: unknown };

export interface Correction {
  file: string;
  query: string;
}

const isIngredientByFolder = new Map<string, boolean>();

export function mayBeIngredientPath(specifier: string): boolean {
  return DEEP_REQUEST.test(specifier);
}

/** The file to ask the runtime for instead, or `undefined` where its answer stands. */
export function correct(
  specifier: string,
  importer: string | undefined,
  answer: Answer,
  settings?: Settings,
): Correction | undefined {
  const isFound = 'file' in answer;
  if (isFound && !(answer.file && liesInIngredient(path.dirname(answer.file)))) return undefined;

  const { toSettings } =
    require('../../core/resolution/config') as typeof import('../../core/resolution/config');
  const { splitQuery } =
    require('../../core/resolution/specifier') as typeof import('../../core/resolution/specifier');
  const { resolveImportSync } =
    require('../../core/resolution/resolve-import') as typeof import('../../core/resolution/resolve-import');
  const { request, key = 'javaScript', query } = splitQuery(specifier);
  const outcome = resolveImportSync({ request, key, importer }, settings ?? toSettings());
  if (outcome.file === undefined) {
    if (outcome.error && !(isFound && outcome.fallbackPackage)) throw outcome.error;
    return undefined;
  }
  // What a map chose, by conditions such as `import`, is the pantry's own word.
  const isMapped = isFound && outcome.packageRoot.manifest.exports && request === specifier;
  return isMapped ? undefined : { file: outcome.file, query };
}

/** Runs a synchronous resolver, and once more if roux corrects it. */
export function resolveWith<T>(
  resolve: (request: string) => T,
  specifier: string,
  importer: string | undefined,
  terms: Terms<T>,
  settings?: Settings,
): T {
  if (!mayBeIngredientPath(specifier)) return resolve(specifier);
  let result: T;
  try {
    result = resolve(specifier);
  } catch (error) {
    const correction = correct(specifier, importer, { error }, settings);
    if (correction) return resolve(terms.requestOf(correction));
    throw error;
  }
  const correction = correct(specifier, importer, { file: terms.fileOf(result) }, settings);
  return correction ? resolve(terms.requestOf(correction)) : result;
}

/** How a resolver names files. */
export interface Terms<T> {
  fileOf(result: T): string | undefined;
  requestOf(correction: Correction): string;
}

export const BY_PATH: Terms<string> = {
  fileOf: (result) => (path.isAbsolute(result) ? result : undefined),
  requestOf: ({ file }) => file,
};

function liesInIngredient(folder: string): boolean {
  let isIngredient = isIngredientByFolder.get(folder);
  if (isIngredient === undefined) {
    const parent = path.dirname(folder);
    isIngredient =
      parent !== folder &&
      path.basename(folder) !== 'node_modules' &&
      (fs.existsSync(folder + path.sep + MARKER) || liesInIngredient(parent));
    isIngredientByFolder.set(folder, isIngredient);
  }
  return isIngredient;
}
