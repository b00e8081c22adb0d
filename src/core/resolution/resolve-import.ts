// Resolves an import for a build tool. Unlike `resolveRequest`, it returns its errors, and it
// leaves symbolic links for the tool's own resolver to follow.

import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { runAsync, runSync, type Task } from '../../async/task';
import { ancestorsOf, contains, isFolder, realPath, segmentsBetween } from '../../fs/disk';
import { Memo, memoized } from '../../fs/memo';
import { CONDITIONS, isConditions, type ExportTarget } from '../declarations/exports';
import type { PackageRoot } from '../declarations/manifest';
import { entryPointNamesIn, entryPointNamesOf } from '../discovery/location';
import { getOwn } from '../model/collections';
import { INGREDIENT_FILE } from '../model/entry-points';
import { IngredientHasNoSuchEntrypointError } from '../model/errors';
import { isNormalized, splitRequest } from '../model/ingredient-path';
import { Pantry } from '../model/pantry';
import { formatError, RouxError } from '../model/roux-error';
import type { Settings } from './config';
import { findPantry, packageRootOf, rootOf } from './find-pantry';
import { matchRequest, type RequestMatch } from './lookup';
import { fileOfMatch, requestTask } from './resolve-request';

export interface Import {
  request: string;
  key: string;
  /** If the tool has none, as for a source string, `config.from` or the working folder is used. */
  importer: string | undefined;
}

/** `file` may go through symbolic links, as the importer's path does. */
export interface ResolvedImport {
  file: string;
  packageRoot: PackageRoot;
  /** Other paths that were tried. A new file at one of them may take the place of `file`. */
  consulted?: string[];
}

/** With no `error`, the specifier is not an ingredient path, and the tool should go on. */
export interface UnresolvedImport {
  file?: never;
  error?: Error;
  /** Set if this package's manifest may still resolve the import. That then wins over `error`. */
  fallbackPackage?: PackageRoot;
  watchPaths?: WatchPaths;
}

export type ImportResult = ResolvedImport | UnresolvedImport;

export function settingsFor(importer: string | undefined, settings: Settings): Settings {
  return { ...settings, from: importer ?? settings.from ?? '.' };
}

export function* resolveImportTask(imported: Import, given: Settings): Task<ImportResult> {
  const memo = given.memo ?? new Memo();
  const settings = { preserveSymlinks: true, ...settingsFor(imported.importer, given), memo };
  let match: RequestMatch | undefined;
  try {
    match = yield* matchRequest(imported.request, settings);
    const file = match && (yield* fileOfMatch(match, imported.key, settings));
    if (!match || !file) return {};
    const packageRoot = packageRootOf(match.pantry, memo);
    const isScript = imported.key === 'javaScript' && match.rest.length === 0;
    if (isScript && hasCompiledScript(match, packageRoot, settings)) return {};
    return { file, packageRoot };
  } catch (error) {
    const packageRoot = match && packageRootOf(match.pantry, memo);
    const mayBeExported =
      error instanceof IngredientHasNoSuchEntrypointError ||
      (packageRoot && exported(packageRoot, match!.ingredient.name, ...match!.rest));
    return {
      error: withHint(error, imported.importer),
      fallbackPackage: mayBeExported ? packageRoot : undefined,
    };
  }
}

export function resolveImportSync(imported: Import, settings: Settings): ImportResult {
  return runSync(resolveImportTask(imported, settings), 'resolveRequest');
}

/** If the import is not resolved, the result says what a watch mode has to watch. */
export async function resolveImport(imported: Import, settings: Settings): Promise<ImportResult> {
  const result = await runAsync(resolveImportTask(imported, settings));
  if (result.file !== undefined) return result;
  try {
    return { ...result, watchPaths: await runAsync(watchPathsFor(imported, settings)) };
  } catch {
    // The pantry itself is invalid, which the result says already.
    return result;
  }
}

/** A CSS `@import` resolves only to an entry point that is CSS. Anything else is left to the tool. */
export async function resolveCssImport(
  imported: Import,
  settings: Settings,
): Promise<ImportResult> {
  const result = await runAsync(resolveImportTask({ ...imported, key: 'sass' }, settings));
  return result.file?.endsWith('.css') ? result : {};
}

/** The real path, for a caller that loads the file itself. */
export function importedFileSync(imported: Import, settings: Settings): string | null {
  const { request, key, importer } = imported;
  return runSync(requestTask(request, key, settingsFor(importer, settings)), 'resolveRequest');
}

/** What the package's `exports` has under exactly this subpath. */
function exported({ manifest }: PackageRoot, ...segments: string[]): ExportTarget | undefined {
  const map = manifest.exports;
  return isConditions(map) ? getOwn(map, ['.', ...segments].join('/')) : undefined;
}

/** Whether `exports` maps the ingredient to a compiled script, which other packages should get. */
function hasCompiledScript(
  match: RequestMatch,
  packageRoot: PackageRoot,
  settings: Settings,
): boolean {
  const { name, entryPoints } = match.ingredient;
  const source = exported(packageRoot, name, entryPoints.javaScript!.filename);
  const main = exported(packageRoot, name);
  if (!source || !main) return false;
  const isSource = isConditions(main)
    ? main.default === source && Object.keys(main).every((each) => CONDITIONS.has(each))
    : main === source;
  if (isSource) return false;
  return !contains(memoized(settings.memo, realPath, packageRoot.folder), realPath(settings.from!));
}

/** Sass identifies files by URL. A source string, or another importer's module, has no file. */
export function fileOfUrl(url: URL | null | undefined): string | undefined {
  return url?.protocol === 'file:' ? fileURLToPath(url) : undefined;
}

/** Tools show only an error's message, so the hint and the importer go into it. */
export function withHint(error: unknown, importer: string | undefined): Error {
  if (error instanceof RouxError) {
    error.message = formatError(error) + (importer ? `\nImported from ${importer}` : '');
  }
  return error as Error;
}

/** A message of `withHint` without the importer, for a caller that shows the location itself. */
export function withoutImporter(message: string): string {
  return message.replace(/\nImported from [^]*$/, '');
}

/** What a watch mode has to watch, to notice when an unresolved import is fixed. */
export interface WatchPaths {
  /** The deepest folder of the import's path that exists. */
  folder: string;
  /** The files that would have to be created in it. */
  files: string[];
}

function* watchPathsFor(imported: Import, settings: Settings): Task<WatchPaths | undefined> {
  const { request, key, importer } = imported;
  const { packageName, segments } = splitRequest(request);
  if (segments.length === 0 || !isNormalized(segments) || !Pantry.isValidName(packageName)) return;
  const pantry = yield* findPantry(packageName, settingsFor(importer, settings));
  if (!pantry) return;
  const target = realPath(path.join(rootOf(pantry), ...segments));
  const folder = [...ancestorsOf(target)].find(isFolder)!;
  const [next] = segmentsBetween(folder, target);
  const declared = entryPointNamesOf(packageRootOf(pantry, settings.memo));
  const names = next ? [next] : entryPointNamesIn(folder, declared).get(key);
  return {
    folder,
    files: [INGREDIENT_FILE, ...(names ?? [])].map((name) => path.join(folder, name)),
  };
}
