import fs from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import path from 'node:path';
import type Bluebird from 'bluebird';
import { loadPantry } from '../core/discovery/load-pantry';
import { strictPromiseOf } from '../async/promise';
import { realPath, upwardFrom } from '../fs/disk';
import { runAsync, taskOf } from '../async/task';
import { badArgument } from '../core/model/arguments';
import type { Ingredient } from '../core/model/ingredient';
import { splitRequest } from '../core/model/ingredient-path';
import { isLoaded } from '../core/resolution/find-pantry';
import { lookUp } from '../core/resolution/lookup';
import { openPantries, type Pantries } from './pantries';
import { findPublicFile, listPublicFiles } from './public-files';
import { sendFile } from './send-file';
import { segmentsOf } from './url-path';

export type { Pantries, PantrySource } from './pantries';

/**
 * Takes the request and response of `node:http`, typed loosely so as to need no `@types/node`.
 * Without `next`, it answers an unknown URL with a 404.
 */
export type AssetMiddleware = (
  request: object,
  response: object,
  next?: (error?: unknown) => void,
) => void;

type Opening = ReturnType<typeof openPantries>;

/**
 * Middleware that serves `/<ingredient path>/assets/<file>`, and passes all else on.
 *
 * @example
 * app.use(serveAssets(['@acme/ui'])); // GET /@acme/ui/icon/assets/sprite.svg
 */
export function serveAssets(pantries: Pantries): AssetMiddleware {
  const opening = openPantries(pantries);
  // Each request passes the fault on.
  opening.catch(() => {});

  return (untypedRequest, untypedResponse, next) => {
    const [request, response] = [
      untypedRequest as IncomingMessage,
      untypedResponse as ServerResponse,
    ];
    const passOn = next ?? ((error) => void response.writeHead(error ? 500 : 404).end());
    const segments = segmentsOf(request.url!.split('?')[0]!);
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    if (!isRead || !segments?.includes('assets')) return passOn();
    fileAt(segments.join('/'), opening)
      .then((file) => (file ? sendFile(request, response, file, segments.at(-1)) : passOn()))
      .catch(passOn);
  };
}

async function fileAt(name: string, opening: Opening): Promise<string | undefined> {
  const { packageName, segments } = splitRequest(name);
  const pantry = (await opening).get(packageName);
  const match = pantry && (await runAsync(lookUp(pantry, segments, [])));
  if (match?.rest[0] !== 'assets') return undefined;
  return findPublicFile(match.ingredient, match.rest.slice(1));
}

/**
 * Copies what `serveAssets` serves to a folder, and gives the files written. It removes nothing.
 *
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
      for (const [way, file] of listPublicFiles(ingredient))
        sources.set(path.join(folder, way), file);
    }
  }
  // Any folder on the path to a copy may be a link, and the copy replaces what is there.
  for (const folder of new Set([...sources.keys()].map((copy) => path.dirname(copy)))) {
    const ingredient = [...upwardFrom(realPath(folder))].find((it) => ingredientFolders.has(it));
    if (ingredient) {
      throw new Error(
        `The copies for ${folder} would land inside ${ingredient}. Pick another folder, or remove the link.`,
      );
    }
  }
  for (const [copy, file] of sources) {
    await fs.mkdir(path.dirname(copy), { recursive: true });
    // An earlier copy may be read-only, as its source was, or a link that would be written through.
    await fs.rm(copy, { force: true });
    await fs.copyFile(file, copy);
  }
  return [...sources.keys()].sort();
}
