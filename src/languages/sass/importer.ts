// The style resolver, in the form that a Sass importer needs.

import path from 'node:path';
import type { Task } from '../../async/task';
import type { PackageRoot } from '../../core/declarations/manifest';
import { splitRequest } from '../../core/model/ingredient-path';
import { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import {
  findPantry,
  packageRootOf,
  rootOf,
  type FoundPantry,
} from '../../core/resolution/find-pantry';
import { ingredientNames } from '../../core/resolution/lookup';
import { resolveImportTask, type ImportResult } from '../../core/resolution/resolve-import';
import { Memo } from '../../fs/memo';
import { FileFinder } from '../file-finder';
import type { Request } from '../language';
import { isLinked } from './canonical-paths';
import { isPackageUrl, pathOfUrl, resolveByManifest, sassResolver } from './resolve';

/** What Sass tells an importer about a load. */
export interface SassLoad {
  url: string;
  importer: string | undefined;
  fromImport: boolean;
}

/** For an application's Sass, which has importers of its own for every other package. */
export function resolveInPantry(load: SassLoad, settings: Settings): Task<ImportResult> {
  // Those importers would find the other files of a linked pantry too, but under a second URL.
  return resolveLoad(load, settings, (pantry, packageRoot) => {
    if (!isLinked(pantry.name, packageRoot, settings)) return false;
    return 'roux' in packageRoot.manifest || ingredientNames(pantry).length > 0;
  });
}

/** For previews, which load from any package, as a bundler does. */
export function resolveInAnyPackage(load: SassLoad, settings: Settings): Task<ImportResult> {
  return resolveLoad(load, settings, () => true);
}

/** The style sheet that a package's manifest gives for a specifier. */
export function exportedSheet(
  packageRoot: PackageRoot,
  specifier: string,
  memo = new Memo(),
): string | undefined {
  return resolveByManifest(specifier, 'use', packageRoot, FileFinder.for(memo)).files[0];
}

/** @param isIncluded Whether to resolve the files of this package that lie outside its ingredients. */
function* resolveLoad(
  load: SassLoad,
  settings: Settings,
  isIncluded: (pantry: FoundPantry, packageRoot: PackageRoot) => boolean,
): Task<ImportResult> {
  const { importer } = load;
  const request = requestFor(load);
  const { path: specifier, isPackageUrl } = request;
  const { packageName, segments } = splitRequest(specifier);
  if (!Pantry.isValidName(packageName)) return {};

  const result = yield* resolveImportTask({ request: specifier, key: 'sass', importer }, settings);
  if (result.file !== undefined) {
    const exported = isPackageUrl && exportedSheet(result.packageRoot, specifier, settings.memo);
    return exported ? { ...result, file: exported } : result;
  }

  const pantry = yield* findValidPantry(packageName, settings);
  if (!pantry) return isPackageUrl ? {} : result;
  const packageRoot = packageRootOf(pantry, settings.memo);
  if (result.error) {
    const mayBeExported = isPackageUrl || result.fallbackPackage;
    const exported = mayBeExported && exportedSheet(packageRoot, specifier, settings.memo);
    if (exported) return { file: exported, packageRoot };
    // A `pkg:` URL may name any file of a package by its path, even a private one.
    if (!isPackageUrl || rootOf(pantry) !== packageRoot.folder) return result;
  } else if (!isIncluded(pantry, packageRoot)) {
    return {};
  }

  const finder = FileFinder.for(settings.memo ?? new Memo());
  const found = sassResolver.resolveInPackage(request, packageRoot, finder);
  // Given the path as it is written, Sass reports the ambiguity in its own words.
  const file = found.isAmbiguous ? path.join(packageRoot.folder, ...segments) : found.files[0];
  return file ? { file, packageRoot } : {};
}

function requestFor({ url, importer = '', fromImport }: SassLoad): Request {
  const reference = { kind: fromImport ? 'import' : 'use', specifier: url } as const;
  const request = { reference, importer, path: pathOfUrl(url), suffix: '', entryPoint: 'sass' };
  return { ...request, isPackageUrl: isPackageUrl(url) };
}

/** `resolveImportTask` has already reported an invalid pantry, if the URL names an ingredient. */
function* findValidPantry(name: string, settings: Settings): Task<FoundPantry | undefined> {
  try {
    return yield* findPantry(name, settings);
  } catch {
    return undefined;
  }
}
