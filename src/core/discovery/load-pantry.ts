// Loads a whole pantry: walks its folders, builds each ingredient, and sorts them.

import fs, { type Dirent } from 'node:fs';
import { perform, type Task } from '../../async/task';
import { setImmediate } from '../../async/timers';
import { isNotFoundError, readEntries } from '../../fs/disk';
import { INGREDIENT_FILE } from '../model/entry-points';
import { PantryTooLargeError } from '../model/errors';
import { Pantry } from '../model/pantry';
import { IngredientBuilder, type Matchers } from './entry-points';
import { enterSubfolder, rootFolder, toListing, type Folder, type Listing } from './folders';
import type { PantryLocation } from './location';

const MAX_FOLDERS = 250_000;
/** Enough to keep the thread pool busy, without blocking the event loop with callbacks. */
const MAX_CONCURRENT_READS = 1024;
const WITH_FILE_TYPES = { withFileTypes: true } as const;

/** @param onGroup Called with the name of each folder that was read and is not an ingredient. */
export function* loadPantry(
  location: PantryLocation,
  predicates: Matchers,
  onGroup?: (name: string) => void,
): Task<Pantry> {
  const builder = new IngredientBuilder(location, predicates);
  const { ingredients, groups } = yield* walk(location.root, (name, names) =>
    builder.build(name, names),
  );
  if (onGroup) groups.forEach(onGroup);
  yield* builder.finish();

  // Fill it without a prototype: that is faster for many keys, and makes `__proto__` a plain key.
  const byName = Object.create(null) as Pantry['ingredients'];
  for (const ingredient of ingredients) byName[ingredient.name] = ingredient;
  const pantry = new Pantry({ name: location.name, path: location.root });
  pantry.ingredients = Object.setPrototypeOf(byName, Object.prototype) as typeof byName;
  return pantry;
}

/**
 * Finds the ingredients below `root`. It lists each folder once, and no subfolder of an ingredient.
 *
 * @param describe Called with each ingredient's name and file names, as soon as they are read.
 * @returns The results of `describe`, sorted, and the names of the other folders, with the root.
 */
export function* walk<T>(
  root: string,
  describe: (name: string, names: readonly string[]) => T,
): Task<{ ingredients: T[]; groups: string[] }> {
  const found: (Sortable & { value: T })[] = [];
  const groups: string[] = [];
  const queue = [rootFolder(root)];
  let count = 1;

  yield* listEach(queue, (folder, listing) => {
    const { name } = folder;
    if (!listing.subfolders) {
      found.push({ name, key: asciiSortKey(name), value: describe(name, listing.names) });
      return;
    }
    groups.push(name);
    for (const subfolder of listing.subfolders) {
      const next = enterSubfolder(folder, subfolder);
      if (!next) continue;
      if (++count > MAX_FOLDERS) {
        throw new PantryTooLargeError(root, `${MAX_FOLDERS.toLocaleString('en')} folders read`);
      }
      queue.push(next);
    }
  });
  return { ingredients: found.sort(byIngredientFile).map(({ value }) => value), groups };
}

/** Lists each folder in `queue`, concurrently when async. `onListing` may add more folders. */
function listEach(queue: Folder[], onListing: (folder: Folder, read: Listing) => void): Task<void> {
  // Symlinks can lead to the same folder many times, so the listings behind them are cached.
  const cache = new Map<string, Listing>();
  const isBehindSymlink = (folder: Folder): boolean => folder.symlinkParents.length > 0;
  const cached = (folder: Folder): Listing | undefined =>
    isBehindSymlink(folder) ? cache.get(folder.location) : undefined;

  function handleRead(folder: Folder, error: Error | null, entries: Dirent[] = []): void {
    // Skip a folder that was just deleted. A name that is not valid Unicode gives the same error,
    // but that folder exists, so report it.
    if (error && (!isNotFoundError(error) || folder.name.includes('\uFFFD'))) throw error;
    const listing = cached(folder) ?? toListing(folder.location, entries);
    if (isBehindSymlink(folder)) cache.set(folder.location, listing);
    onListing(folder, listing);
  }

  function listSync(): void {
    for (let folder; (folder = queue.pop());) {
      let error: Error | null = null;
      let entries: Dirent[] | undefined;
      try {
        if (!cached(folder)) entries = readEntries(folder.location);
      } catch (failure) {
        error = failure as Error;
      }
      handleRead(folder, error, entries);
    }
  }

  function listAsync(resolve: () => void, reject: (error: Error) => void): void {
    let activeReads = 0;
    let hasFailed = false;
    function startReads(): void {
      for (; activeReads < MAX_CONCURRENT_READS && queue.length > 0; activeReads++) {
        const folder = queue.pop()!;
        const onRead = (error: Error | null, entries?: Dirent[]): void => {
          if (hasFailed) return;
          try {
            handleRead(folder, error, entries);
            // Start reads in batches: waking the thread pool for each one costs more than the read.
            if (--activeReads < MAX_CONCURRENT_READS / 2) startReads();
          } catch (failure) {
            hasFailed = true;
            reject(failure as Error);
          }
        };
        if (cached(folder)) setImmediate(onRead, null);
        else fs.readdir(folder.location, WITH_FILE_TYPES, onRead);
      }
      if (activeReads === 0) resolve();
    }
    startReads();
  }

  return perform({ sync: listSync, async: () => new Promise<void>(listAsync) });
}

type Sortable = { name: string; key: string | undefined };

/**
 * Compares the paths of `ingredient.md`, in the `en` locale. This matches `@retailmenot/roux`, and
 * the cascade of a generated style sheet can depend on it.
 */
function byIngredientFile(a: Sortable, b: Sortable): number {
  if (a.key && b.key && a.key !== b.key) return a.key < b.key ? -1 : 1;
  const order = `${a.name}/${INGREDIENT_FILE}`.localeCompare(`${b.name}/${INGREDIENT_FILE}`, 'en');
  return order || (a.name < b.name ? -1 : 1);
}

const ASCII_NAME = /^[\w./-]*$/;
/** Most names are like this, and sort as they are. */
const KEBAB_CASE_NAME = /^[a-z\d./-]*$/;

/**
 * A key that sorts an ASCII name as `localeCompare` would: ignoring case, and with `_` before `-`.
 * It avoids loading the collation tables, which takes a third as long as reading 1,000 ingredients.
 */
function asciiSortKey(name: string): string | undefined {
  const file = `${name}/${INGREDIENT_FILE}`;
  if (KEBAB_CASE_NAME.test(file)) return file;
  return ASCII_NAME.test(file) ? file.toLowerCase().replaceAll('_', ',') : undefined;
}
