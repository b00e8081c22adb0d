// `roux/assets`: serves or copies the public files of pantries, for an application.

import fs from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import path from 'node:path';
import type Bluebird from 'bluebird';
import { strictPromiseOf } from '../async/promise';
import { runAsync, taskOf } from '../async/task';
import { readManifest } from '../core/declarations/manifest';
import { loadPantry } from '../core/discovery/load-pantry';
import { openPantry } from '../core/discovery/location';
import { badArgument, isRecord, isThenable } from '../core/model/arguments';
import type { Ingredient } from '../core/model/ingredient';
import { splitRequest } from '../core/model/ingredient-path';
import { Pantry } from '../core/model/pantry';
import { toSettings, type PantryCache } from '../core/resolution/config';
import { findPackage, packageNotFound } from '../core/resolution/find-package';
import { isLoaded, type FoundPantry } from '../core/resolution/find-pantry';
import { lookUp } from '../core/resolution/lookup';
import { ancestorsOf, realPath } from '../fs/disk';
import { findPublicFile, listPublicFiles } from './public-files';
import { sendFile } from './send-file';
import { segmentsOf } from './url-path';

/** A pantry, a promise of one, the name of an installed one, or the path of its package. */
export type PantrySource = Pantry | PromiseLike<Pantry> | string;

/** One pantry, a list of them, or an object by name as in `config.pantries`. */
export type Pantries = PantrySource | readonly PantrySource[] | PantryCache;

/**
 * Connect-style middleware. The request and response are those of `node:http`, typed loosely so
 * that users do not need `@types/node`. Without `next`, an unknown URL gets a 404.
 */
export type AssetMiddleware = (
  request: object,
  response: object,
  next?: (error?: unknown) => void,
) => void;

/**
 * Creates middleware that serves `/<ingredient path>/assets/<file>`, and calls `next` for any other
 * request. Errors during a request, such as a rejected promise in `pantries`, go to `next(error)`.
 *
 * @throws {TypeError} If `pantries` has a value of the wrong type.
 * @throws {PantryDoesNotExistError | PantryNotADirectoryError} If a pantry is not found.
 * @throws {InvalidPantryError} If a `package.json` is not JSON, or has invalid `roux.entryPoints`.
 * @throws {Error} If a pantry is given only as a path, and has no `package.json` with a name.
 * @example
 * app.use(serveAssets(['@acme/ui'])); // GET /@acme/ui/icon/assets/sprite.svg
 */
export function serveAssets(pantries: Pantries): AssetMiddleware {
  const opening = openPantries(pantries);
  // Not an unhandled rejection: each request passes the error to `next`.
  opening.catch(() => {});

  async function findAssetFile(name: string): Promise<string | undefined> {
    const { packageName, segments } = splitRequest(name);
    const pantry = (await opening).get(packageName);
    const match = pantry && (await runAsync(lookUp(pantry, segments, [])));
    if (match?.rest[0] !== 'assets') return undefined;
    return findPublicFile(match.ingredient, match.rest.slice(1));
  }

  return (untypedRequest, untypedResponse, next) => {
    const request = untypedRequest as IncomingMessage;
    const response = untypedResponse as ServerResponse;
    const callNext = next ?? ((error) => void response.writeHead(error ? 500 : 404).end());
    const segments = segmentsOf(request.url!.split('?')[0]!);
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    if (!isRead || !segments?.includes('assets')) return callNext();
    findAssetFile(segments.join('/'))
      .then((file) => (file ? sendFile(request, response, file, segments.at(-1)) : callNext()))
      .catch(callNext);
  };
}

/**
 * Copies the files that {@link serveAssets} serves into `out`, and resolves to their new paths.
 * Other files in `out` are left as they are.
 *
 * The promise rejects with:
 * - any error that `serveAssets` throws, or the error from a promise in `pantries`;
 * - `PantryTooLargeError` if a pantry's folders are too many or too deeply nested;
 * - `Error`, before anything is copied, if a file would be written inside an ingredient;
 * - the error from the file system, such as `EACCES`.
 *
 * @throws {TypeError} Synchronously, if `out` is not a non-empty string.
 * @example
 * await copyAssets(['@acme/ui'], 'public'); // public/@acme/ui/icon/assets/sprite.svg
 */
export function copyAssets(pantries: Pantries, out: string): Bluebird<string[]> {
  if (typeof out !== 'string' || out === '') throw badArgument('out', "a folder's path");
  return strictPromiseOf(taskOf(() => copy(pantries, path.resolve(out))));
}

async function copy(pantries: Pantries, out: string): Promise<string[]> {
  const sources = new Map<string, string>();
  const ingredientFolders = new Set<string>();
  for (const [name, opened] of await openPantries(pantries)) {
    const pantry = isLoaded(opened) ? opened : await runAsync(loadPantry(opened, []));
    for (const ingredient of Object.values<Ingredient>(pantry.ingredients)) {
      ingredientFolders.add(realPath(ingredient.path));
      const folder = path.join(out, name, ingredient.name, 'assets');
      listPublicFiles(ingredient).forEach((file, url) => sources.set(path.join(folder, url), file));
    }
  }
  expectOutsideIngredients([...sources.keys()], ingredientFolders);
  for (const [destination, file] of sources) {
    await fs.mkdir(path.dirname(destination), { recursive: true });
    // Remove any earlier copy first: it may be read-only, or a symlink that would be followed.
    await fs.rm(destination, { force: true });
    await fs.copyFile(file, destination);
  }
  return [...sources.keys()].sort();
}

/** A symlink in the output folder could make a copy overwrite an ingredient's own files. */
function expectOutsideIngredients(files: string[], ingredientFolders: Set<string>): void {
  for (const folder of new Set(files.map((file) => path.dirname(file)))) {
    const ingredient = [...ancestorsOf(realPath(folder))].find((it) => ingredientFolders.has(it));
    if (!ingredient) continue;
    throw new Error(
      `Cannot copy assets to ${folder}, which is inside the ingredient ${ingredient}. ` +
        'Choose another folder, or remove the symlink.',
    );
  }
}

/** Throws at once for an invalid name or path. Rejects if a promise does not give a pantry. */
function openPantries(pantries: Pantries): Promise<Map<string, FoundPantry>> {
  const isByName = isRecord(pantries) && !Pantry.isPantry(pantries) && !isThenable(pantries);
  const entries: [name: string | undefined, source: unknown][] = isByName
    ? Object.entries(pantries).filter(([, source]) => source !== undefined)
    : [pantries].flat().map((source) => [undefined, source]);

  const opening = entries.map(([name, source]): Promise<[string, FoundPantry]> => {
    const pantry = isThenable(source) ? source.then(toPantry) : openSource(source, name);
    return Promise.resolve(pantry).then((opened) => [name ?? opened.name, opened]);
  });
  return Promise.all(opening).then((opened) => new Map(opened));
}

function openSource(source: unknown, name: string | undefined): FoundPantry {
  if (typeof source !== 'string') return toPantry(source);
  if (name !== undefined) return openPantry(name, path.resolve(source));

  const settings = toSettings({ from: '.' });
  const isName = Pantry.isValidName(source);
  const installed = isName && findPackage(source, settings);
  if (installed) return openPantry(source, installed.folder);
  const folder = path.resolve(source);
  const packageName = readManifest(folder)?.name;
  if (typeof packageName === 'string') return openPantry(packageName, folder);
  if (isName) throw packageNotFound(source, settings);
  throw new Error(`${folder} has no package.json with a name. Pass { "<name>": "<folder>" }.`);
}

function toPantry(value: unknown): Pantry {
  if (Pantry.isPantry(value)) return value;
  throw badArgument('pantries', "pantries, promises of them, their names or their packages' paths");
}
