import { createRequire, isBuiltin } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { splitRequest } from '../../../core/model/ingredient-path';
import { isTypeScript } from '../../../core/model/languages';
import { Pantry } from '../../../core/model/pantry';
import type { Settings } from '../../../core/resolution/config';
import { importedFileSync } from '../../../core/resolution/resolve-import';
import { splitQuery } from '../../../core/resolution/specifier';
import { isFile } from '../../../fs/disk';

/** A pantry's code gets a version of these that tracks what it reads. */
export const FS_MODULE = /^(node:)?fs(\/promises)?$/;

interface ModuleRequest {
  specifier: string;
  importer: string;
  /** It picks a package's `require` or `import` condition. */
  isRequire: boolean;
  /** Node's own answer to an `import`, where a hook has asked for it. */
  found?: string;
}

export interface ResolvedModule {
  /** A real path, or the name of a built-in module. */
  file: string;
  /** A built-in module, an addon or an ordinary package. Node loads it with no help, and once. */
  isExternal: boolean;
}

/** Tries an ingredient path, then Node's rules, and then a bundler's. */
export function resolveModule(
  request: ModuleRequest,
  settings: Settings,
): ResolvedModule | undefined {
  const { specifier, importer } = request;
  if (isBuiltin(specifier)) return { file: specifier, isExternal: !FS_MODULE.test(specifier) };
  const { request: name, key = 'javaScript' } = splitQuery(specifier);
  const isPackage = Pantry.isValidName(splitRequest(name).packageName);
  const inIngredient = isPackage && importedFileSync({ request: name, key, importer }, settings);
  if (inIngredient) return { file: inIngredient, isExternal: false };

  const file = resolveLikeNode(request) ?? resolveLikeBundler(request);
  if (!file) return undefined;
  return { file, isExternal: file.endsWith('.node') || (isPackage && !isTypeScript(file)) };
}

export function urlOf(file: string): string {
  return isBuiltin(file) ? file.replace(/^(node:)?/, 'node:') : pathToFileURL(file).href;
}

function resolveLikeNode({
  specifier,
  importer,
  isRequire,
  found,
}: ModuleRequest): string | undefined {
  try {
    // A path has no conditions, so `require.resolve` also serves an `import` of one.
    const mayRequire = isRequire || specifier.startsWith('.');
    const file = found ?? (mayRequire ? createRequire(importer).resolve(specifier) : undefined);
    // Node remembers what a specifier resolved to, even after the file is renamed.
    return file && isFile(file) ? file : undefined;
  } catch {
    return undefined;
  }
}

/** Adds TypeScript's extensions, `.js` for a `.ts`, and the `paths` of a `tsconfig.json`. */
function resolveLikeBundler({ specifier, importer, isRequire }: ModuleRequest): string | undefined {
  const { resolveForNode } = require('../resolve') as typeof import('../resolve');
  const name = specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier;
  // A package may have only the other condition.
  return resolveForNode(name, importer, isRequire) ?? resolveForNode(name, importer, !isRequire);
}
