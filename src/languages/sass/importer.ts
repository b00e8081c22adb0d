// The style resolver, in the form that a Sass importer needs.

import fs from 'node:fs';
import path from 'node:path';
import type { Task } from '../../async/task';
import type { PackageRoot } from '../../core/declarations/manifest';
import { splitRequest } from '../../core/model/ingredient-path';
import { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { packageLocations } from '../../core/resolution/find-package';
import {
  findPantry,
  packageRootOf,
  rootOf,
  type FoundPantry,
} from '../../core/resolution/find-pantry';
import { ingredientNames } from '../../core/resolution/lookup';
import {
  resolveImportTask,
  type ImportResult,
  type ResolvedImport,
} from '../../core/resolution/resolve-import';
import { contains, isFile, realPath } from '../../fs/disk';
import { Memo, memoized, memoizedRealPath } from '../../fs/memo';
import { FileFinder, type Request } from '../resolver';
import { SearchPaths } from '../search-paths';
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

/** By the aliases and load paths of the importer's own package. */
export function* resolveInSearchPaths(
  load: SassLoad,
  settings: Settings,
): Task<ResolvedImport | undefined> {
  const memo = settings.memo ?? new Memo();
  const searchPaths = load.importer && SearchPaths.of(load.importer, memo);
  if (!searchPaths) return undefined;
  const request = requestFor(load);
  if (searchPaths.hasAlias(load.url)) request.path = load.url;
  const found = yield* searchPaths.resolve(request, sassResolver, FileFinder.for(memo), settings);
  // Given the path as it is written, Sass reports an ambiguity in its own words.
  const file = found?.isAmbiguous ? found.base : found?.files[0];
  return file ? { file, packageRoot: found!.packageRoot, consulted: found!.consulted } : undefined;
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
  const declared = yield* resolveInSearchPaths(load, settings);
  if (declared) return declared;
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

/**
 * Sass identifies a module by its URL and does not resolve symbolic links, so each file of a linked
 * package needs one canonical path in a compilation, or its CSS is repeated. That is the real path,
 * unless Sass also loads the package through the link without asking roux.
 */
export class CanonicalPaths {
  readonly #byRealFolder = new Map<string, string>();

  /** The canonical path of the file that `url` resolved to. */
  of(resolved: ResolvedImport, url: string, settings: Settings): string {
    const file = memoizedRealPath(settings.memo, resolved.file);
    const real = memoized(settings.memo, realPath, resolved.packageRoot.folder);
    if (!contains(real, file)) return file;
    let canonical = this.#byRealFolder.get(real);
    if (canonical === undefined) {
      const name = splitRequest(pathOfUrl(url)).packageName;
      const link = installedPathOf(real, name, settings);
      // Unlike `realPath`, this keeps the case of a Windows drive letter.
      const direct = link === real ? real : fs.realpathSync(link);
      canonical = link !== direct && loadsThroughLink(link, name, settings.from!) ? link : direct;
      this.#byRealFolder.set(real, canonical);
    }
    return canonical + file.slice(real.length);
  }
}

export function isLinked(name: string, { folder }: PackageRoot, settings: Settings): boolean {
  const real = memoized(settings.memo, realPath, folder);
  return installedPathOf(real, name, settings) !== real;
}

/** The path by which Sass's own importers would reach a package from the importer. */
function installedPathOf(real: string, name: string, settings: Settings): string {
  for (const { folder } of packageLocations(name, { ...settings, preserveSymlinks: true })) {
    if (memoized(settings.memo, realPath, folder) === real) return folder;
  }
  return real;
}

/** Sass never asks roux about a relative URL, nor about `pkg:` if its own importer is listed first. */
function loadsThroughLink(link: string, name: string, importer: string): boolean {
  if (contains(link, importer)) return true;
  const source = isFile(importer) ? fs.readFileSync(importer, 'utf8') : '';
  const rests = source.split(/(?:pkg:|node_modules\/)/).slice(1);
  return rests.some((rest) => rest.startsWith(name) && `/'"`.includes(rest.charAt(name.length)));
}
