// What every adapter does: translate an import to a file, for the tool's own resolver to finish.

import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { runAsync, runSync, type Task } from '../../async/task';
import { contains, realPath, isFolder, segmentsBetween, upwardFrom } from '../../fs/disk';
import { Memo, memoized } from '../../fs/memo';
import { CONDITIONS, isConditions, type ExportTarget } from '../declarations/exports';
import type { PackageRoot } from '../declarations/manifest';
import { entryPointNamesOf } from '../discovery/location';
import { getOwn } from '../model/collections';
import { MARKER } from '../model/entry-points';
import { IngredientHasNoSuchEntrypointError } from '../model/errors';
import { isNormalized, splitRequest } from '../model/ingredient-path';
import { Pantry } from '../model/pantry';
import { formatError, RouxError } from '../model/roux-error';
import type { Settings } from './config';
import { packageRootOf, findPantry, rootOf } from './find-pantry';
import { findTarget, type Target } from './lookup';
import { fileOfTarget, requestTask } from './resolve-request';

export interface Import {
  request: string;
  key: string;
  /** Where a tool has none, such as for a source string, `config.from` or the working folder. */
  importer: string | undefined;
}

/** Spelt as the importer is. Whether to follow links is for the tool to say. */
export interface ResolvedImport {
  file: string;
  packageRoot: PackageRoot;
}

export interface UnresolvedImport {
  file?: never;
  error?: Error;
  /** Set where the package may offer a file of its own, as by `exports`. Then that beats `error`. */
  fallbackPackage?: PackageRoot;
  watchPaths?: WatchPaths;
}

export type ImportResult = ResolvedImport | UnresolvedImport;

export function settingsFor(importer: string | undefined, settings: Settings): Settings {
  return { ...settings, from: importer ?? settings.from ?? '.' };
}

export function* resolveImportTask(wanted: Import, given: Settings): Task<ImportResult> {
  const memo = given.memo ?? new Memo();
  const settings = { keepsLinks: true, ...settingsFor(wanted.importer, given), memo };
  let target: Target | undefined;
  try {
    target = yield* findTarget(wanted.request, settings);
    const file = target && (yield* fileOfTarget(target, wanted.key, settings));
    if (!file) return {};
    const packageRoot = packageRootOf(target!.pantry, memo);
    return isCompiledFor(wanted, target!, packageRoot, settings) ? {} : { file, packageRoot };
  } catch (error) {
    const packageRoot = target && packageRootOf(target.pantry, memo);
    const isOpen =
      error instanceof IngredientHasNoSuchEntrypointError ||
      (packageRoot && exported(packageRoot, target!.ingredient.name, ...target!.rest));
    return {
      error: withHint(error, wanted.importer),
      fallbackPackage: isOpen ? packageRoot : undefined,
    };
  }
}

export function resolveImportSync(wanted: Import, settings: Settings): ImportResult {
  return runSync(resolveImportTask(wanted, settings), 'resolveRequest');
}

/** `translate`, and after a miss what a watch mode has to wait for. */
export async function resolveImport(wanted: Import, settings: Settings): Promise<ImportResult> {
  const outcome = await runAsync(resolveImportTask(wanted, settings));
  if (outcome.file !== undefined) return outcome;
  try {
    const task = watchPathsFor(wanted.request, wanted.key, settingsFor(wanted.importer, settings));
    return { ...outcome, watchPaths: await runAsync(task) };
  } catch {
    // The pantry itself is at fault, as the outcome says already.
    return outcome;
  }
}

/** A CSS `@import` takes an entry point that is CSS. All else is left to the tool. */
export async function resolveCssImport(wanted: Import, settings: Settings): Promise<ImportResult> {
  const outcome = await runAsync(resolveImportTask({ ...wanted, key: 'sass' }, settings));
  return outcome.file?.endsWith('.css') ? outcome : {};
}

/** The real path, for a caller that loads the file itself. */
export function importedFileSync(
  { request, key, importer }: Import,
  settings: Settings,
): string | null {
  return runSync(requestTask(request, key, settingsFor(importer, settings)), 'resolveRequest');
}

/** What the package's `exports` has under exactly this subpath. */
function exported({ manifest }: PackageRoot, ...way: string[]): ExportTarget | undefined {
  const map = manifest.exports;
  return isConditions(map) ? getOwn(map, ['.', ...way].join('/')) : undefined;
}

/** A map that lists the source and leads elsewhere has a compiled script, for use from outside. */
function isCompiledFor(
  { key }: Import,
  target: Target,
  packageRoot: PackageRoot,
  settings: Settings,
): boolean {
  const { name, entryPoints } = target.ingredient;
  if (key !== 'javaScript' || target.rest.length > 0) return false;
  const source = exported(packageRoot, name, entryPoints.javaScript!.filename);
  const offered = exported(packageRoot, name);
  if (!source || !offered) return false;
  const isSource = isConditions(offered)
    ? offered.default === source && Object.keys(offered).every((each) => CONDITIONS.has(each))
    : offered === source;
  const isInside = (): boolean =>
    contains(memoized(settings.memo, realPath, packageRoot.folder), realPath(settings.from!));
  return !isSource && !isInside();
}

/** Sass names its files by URL. A source string, or another importer's module, has no file. */
export function fileOfUrl(url: URL | null | undefined): string | undefined {
  return url?.protocol === 'file:' ? fileURLToPath(url) : undefined;
}

/** Tools show only an error's message, so the hint and the importer go into it. */
export function withHint(error: unknown, importer: string | undefined): Error {
  const failure = error as Error;
  if (failure instanceof RouxError) {
    failure.message = formatError(failure) + (importer ? `\nImported from ${importer}` : '');
  }
  return failure;
}

/** A message of `withHint` without the importer, for a caller that shows the place itself. */
export function withoutImporter(message: string): string {
  return message.replace(/\nImported from [^]*$/, '');
}

/** What a watch mode has to watch, to see an import mended. */
export interface WatchPaths {
  /** The deepest folder on the import's way that exists. */
  folder: string;
  /** What is missing from it. */
  files: string[];
}

export function* watchPathsFor(
  request: string,
  key: string,
  settings: Settings,
): Task<WatchPaths | undefined> {
  const { packageName, segments } = splitRequest(request);
  if (segments.length === 0 || !isNormalized(segments) || !Pantry.isValidName(packageName)) return;
  const pantry = yield* findPantry(packageName, settings);
  if (!pantry) return;
  const target = realPath(path.join(rootOf(pantry), ...segments));
  const folder = [...upwardFrom(target)].find(isFolder)!;
  const [next] = segmentsBetween(folder, target);
  const names = next ? [next] : entryPointNamesOf(packageRootOf(pantry, settings.memo)).get(key);
  return { folder, files: [MARKER, ...(names ?? [])].map((name) => path.join(folder, name)) };
}
