// What every adapter does around `resolveRequest`.

import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isFolder, realPath, segmentsBetween, upwardFrom } from '../io/disk';
import { runAsync, runSync, type Task } from '../io/task';
import { DEFAULT_ENTRY_POINTS, MARKER } from '../model/entry-points';
import { isNormalized, splitRequest } from '../model/ingredient-path';
import { Pantry } from '../model/pantry';
import { getOwn } from '../model/records';
import { explain, RouxError } from '../model/roux-error';
import type { Settings } from '../resolution/config';
import { findPantry, rootOf } from '../resolution/find-pantry';
import { requestTask } from '../resolution/resolve-request';

export interface Import {
  request: string;
  key: string;
  /** Where a tool has none, such as for a source string, `config.from` or the working folder. */
  importer: string | undefined;
}

function settingsFor({ importer }: Import, settings: Settings): Settings {
  return { ...settings, from: importer ?? settings.from ?? '.' };
}

function resolveImport(wanted: Import, settings: Settings): Task<string | null> {
  return requestTask(wanted.request, wanted.key, settingsFor(wanted, settings));
}

export function resolveImportSync(wanted: Import, settings: Settings): string | null {
  return runSync(resolveImport(wanted, settings), 'resolveRequest');
}

/** Sass names its files by URL. A source string, or another importer's module, has no file. */
export function fileOfUrl(url: URL | null | undefined): string | undefined {
  return url?.protocol === 'file:' ? fileURLToPath(url) : undefined;
}

/** What a watch mode has to watch, to see an import mended. */
export interface Awaited {
  /** The deepest folder on the import's way that exists. */
  folder: string;
  /** What is missing from it. */
  files: string[];
}

function* awaitedFor(wanted: Import, settings: Settings): Task<Awaited | undefined> {
  const { packageName, segments } = splitRequest(wanted.request);
  if (segments.length === 0 || !isNormalized(segments) || !Pantry.isValidName(packageName)) return;
  const pantry = yield* findPantry(packageName, settingsFor(wanted, settings));
  if (!pantry) return;
  const target = realPath(path.join(rootOf(pantry), ...segments));
  const folder = [...upwardFrom(target)].find(isFolder)!;
  const [next] = segmentsBetween(folder, target);
  const names = [MARKER, next ?? getOwn<string>(DEFAULT_ENTRY_POINTS, wanted.key)];
  return { folder, files: names.flatMap((name) => (name ? path.join(folder, name) : [])) };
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

/** What a bundler needs to know of one import: its file, or else why not and what to wait for. */
export type Outcome = { file: string } | { file?: never; error?: Error; awaited?: Awaited };

export async function outcomeOf(wanted: Import, settings: Settings): Promise<Outcome> {
  let error: Error | undefined;
  try {
    const file = await runAsync(resolveImport(wanted, settings));
    if (file) return { file };
  } catch (failure) {
    error = forTool(failure, wanted.importer);
  }
  try {
    return { error, awaited: await runAsync(awaitedFor(wanted, settings)) };
  } catch {
    // The pantry itself is at fault, as `error` says already.
    return { error };
  }
}
