import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isFile, realPath } from '../../fs/disk';
import { splitRequest } from '../../core/model/ingredient-path';
import { isTypeScript, completions } from '../../core/model/languages';
import { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { splitQuery } from '../../core/resolution/specifier';
import { importedFileSync } from '../../core/resolution/resolve-import';
import { jitiFor } from './jiti';

export interface FoundModule {
  /** A real path, or the name of a built-in module. */
  file: string;
  /** A plain package or an addon: Node loads it, once. */
  isNative: boolean;
}

export function findModule(specifier: string, importer: string, settings: Settings): FoundModule {
  if (isBuiltin(specifier)) return { file: specifier, isNative: true };
  const { request, key = 'javaScript' } = splitQuery(specifier);
  const isPackage = Pantry.isValidName(splitRequest(request).packageName);
  const inIngredient = isPackage && importedFileSync({ request, key, importer }, settings);
  if (inIngredient) return { file: inIngredient, isNative: false };

  const file = isPackage
    ? (findRequired(specifier, importer) ?? findImported(specifier, importer))
    : (findPath(specifier, importer) ??
      findPath(request, importer) ??
      findImported(specifier, importer));
  return { file, isNative: file.endsWith('.node') || (isPackage && !isTypeScript(file)) };
}

/** From the disk: Node remembers where a path led, even after the file is renamed. */
function findPath(request: string, importer: string): string | undefined {
  const written = request.startsWith('file:') ? fileURLToPath(request) : request;
  const base = path.resolve(importer, '..', written);
  const file = [...completions(base, 'javaScript'), `${base}.json`].find(isFile);
  return file && realPath(file);
}

function findRequired(specifier: string, importer: string): string | undefined {
  try {
    return createRequire(importer).resolve(specifier);
  } catch {
    // It may export only for `import`.
    return undefined;
  }
}

/** As a bundler would: a folder, `imports`, `paths` in `tsconfig.json`, or `.js` for a `.ts`. */
function findImported(specifier: string, importer: string): string {
  const url = jitiFor(importer, true).esmResolve(specifier, { try: true });
  if (url) return url.startsWith('file:') ? realPath(fileURLToPath(url)) : url;
  // For Node's own words and code.
  return createRequire(importer).resolve(specifier);
}
