// What every adapter does: translate an import to a file, for the tool's own resolver to finish.

import { fileURLToPath } from 'node:url';
import type { PantryHome } from '../declarations/manifest';
import { CONDITIONS } from '../exports-map/ingredient-keys';
import { isConditions, type ExportTarget } from '../exports-map/layout';
import { contains, realPath } from '../io/disk';
import { Memo, recall } from '../io/memo';
import { runAsync, runSync, type Task } from '../io/task';
import { IngredientHasNoSuchEntrypointError } from '../model/errors';
import { getOwn } from '../model/records';
import { explain, RouxError } from '../model/roux-error';
import type { Settings } from '../resolution/config';
import { homeOf } from '../resolution/find-pantry';
import { findTarget, type Target } from '../resolution/find-target';
import { fileOfTarget, requestTask } from '../resolution/resolve-request';
import { awaitedFor, type Awaited } from './awaited';

export interface Import {
  request: string;
  key: string;
  /** Where a tool has none, such as for a source string, `config.from` or the working folder. */
  importer: string | undefined;
}

/** Spelt as the importer is. Whether to follow links is for the tool to say. */
export interface Hit {
  file: string;
  home: PantryHome;
}

export interface Miss {
  file?: never;
  error?: Error;
  /** Set where the package may offer a file of its own, as by `exports`. Then that beats `error`. */
  openHome?: PantryHome;
  awaited?: Awaited;
}

export type Outcome = Hit | Miss;

export function settingsFor(importer: string | undefined, settings: Settings): Settings {
  return { ...settings, from: importer ?? settings.from ?? '.' };
}

export function* translate(wanted: Import, given: Settings): Task<Outcome> {
  const memo = given.memo ?? new Memo();
  const settings = { keepsLinks: true, ...settingsFor(wanted.importer, given), memo };
  let target: Target | undefined;
  try {
    target = yield* findTarget(wanted.request, settings);
    const file = target && (yield* fileOfTarget(target, wanted.key, settings));
    if (!file) return {};
    const home = homeOf(target!.pantry, memo);
    return isCompiledFor(wanted, target!, home, settings) ? {} : { file, home };
  } catch (error) {
    const home = target && homeOf(target.pantry, memo);
    const isOpen =
      error instanceof IngredientHasNoSuchEntrypointError ||
      (home && exported(home, target!.ingredient.name, ...target!.rest));
    return { error: forTool(error, wanted.importer), openHome: isOpen ? home : undefined };
  }
}

export function translateSync(wanted: Import, settings: Settings): Outcome {
  return runSync(translate(wanted, settings), 'resolveRequest');
}

/** `translate`, and after a miss what a watch mode has to wait for. */
export async function outcomeOf(wanted: Import, settings: Settings): Promise<Outcome> {
  const outcome = await runAsync(translate(wanted, settings));
  if (outcome.file !== undefined) return outcome;
  try {
    const task = awaitedFor(wanted.request, wanted.key, settingsFor(wanted.importer, settings));
    return { ...outcome, awaited: await runAsync(task) };
  } catch {
    // The pantry itself is at fault, as the outcome says already.
    return outcome;
  }
}

/** A CSS `@import` takes an entry point that is CSS. All else is left to the tool. */
export async function outcomeOfCssImport(wanted: Import, settings: Settings): Promise<Outcome> {
  const outcome = await runAsync(translate({ ...wanted, key: 'sass' }, settings));
  return outcome.file?.endsWith('.css') ? outcome : {};
}

/** The real path, for a caller that loads the file itself. */
export function resolveImportSync(
  { request, key, importer }: Import,
  settings: Settings,
): string | null {
  return runSync(requestTask(request, key, settingsFor(importer, settings)), 'resolveRequest');
}

/** What the package's `exports` has under exactly this subpath. */
function exported({ manifest }: PantryHome, ...way: string[]): ExportTarget | undefined {
  const map = manifest.exports;
  return isConditions(map) ? getOwn(map, ['.', ...way].join('/')) : undefined;
}

/** A map that lists the source and leads elsewhere has a compiled script, for use from outside. */
function isCompiledFor(
  { key }: Import,
  target: Target,
  home: PantryHome,
  settings: Settings,
): boolean {
  const { name, entryPoints } = target.ingredient;
  if (key !== 'javaScript' || target.rest.length > 0) return false;
  const source = exported(home, name, entryPoints.javaScript!.filename);
  const offered = exported(home, name);
  if (!source || !offered) return false;
  const isSource = isConditions(offered)
    ? offered.default === source && Object.keys(offered).every((each) => CONDITIONS.has(each))
    : offered === source;
  const isInside = (): boolean =>
    contains(recall(settings.memo, realPath, home.folder), realPath(settings.from!));
  return !isSource && !isInside();
}

/** Sass names its files by URL. A source string, or another importer's module, has no file. */
export function fileOfUrl(url: URL | null | undefined): string | undefined {
  return url?.protocol === 'file:' ? fileURLToPath(url) : undefined;
}

/** Tools show only an error's message, so the hint and the importer go into it. */
export function forTool(error: unknown, importer: string | undefined): Error {
  const failure = error as Error;
  if (failure instanceof RouxError) {
    failure.message = explain(failure) + (importer ? `\nImported from ${importer}` : '');
  }
  return failure;
}

/** A message of `forTool` without the importer, for a caller that shows the place itself. */
export function withoutImporter(message: string): string {
  return message.replace(/\nImported from [^]*$/, '');
}
