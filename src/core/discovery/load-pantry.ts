// Loads a whole pantry: walks its folders, builds each ingredient, and sorts them.

import type { Task } from '../../async/task';
import { MARKER } from '../model/entry-points';
import { PantryTooLargeError } from '../model/errors';
import { Pantry } from '../model/pantry';
import { IngredientBuilder, type CustomTests } from './entry-points';
import { enter, rootFolder } from './folders';
import { listEach } from './listings';
import type { PantryLocation } from './location';

const MAX_FOLDERS = 250_000;

/** @param onGroup Called with the name of each folder that was read and is not an ingredient. */
export function* loadPantry(
  location: PantryLocation,
  predicates: CustomTests,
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

interface WalkResult<T> {
  /** The result of `describe` for each ingredient, in a stable order. */
  ingredients: T[];
  /** The name of every other folder that was read, including the root. */
  groups: string[];
}

/**
 * Finds the ingredients below `root`. It reads each folder once, and no subfolder of an ingredient.
 *
 * @param describe Called with each ingredient's name and file names, as soon as they are read.
 */
export function* walk<T>(
  root: string,
  describe: (name: string, names: readonly string[]) => T,
): Task<WalkResult<T>> {
  const found: [name: string, described: T][] = [];
  const groups: string[] = [];
  const queue = [rootFolder(root)];
  let count = 1;

  yield* listEach(queue, (folder, listing) => {
    if (!listing.subfolders) {
      found.push([folder.name, describe(folder.name, listing.names)]);
      return;
    }
    groups.push(folder.name);
    for (const subfolder of listing.subfolders) {
      const next = enter(folder, subfolder);
      if (!next) continue;
      if (++count > MAX_FOLDERS) {
        throw new PantryTooLargeError(root, `${MAX_FOLDERS.toLocaleString('en')} folders read`);
      }
      queue.push(next);
    }
  });
  return { ingredients: sortIngredients(found), groups };
}

const ASCII_NAME = /^[\w./-]*$/;

/**
 * Sorts by the path of `ingredient.md`, in the `en` locale. This matches `@retailmenot/roux`, and
 * the cascade of a generated style sheet can depend on it.
 */
function sortIngredients<T>(named: readonly (readonly [name: string, value: T])[]): T[] {
  return named
    .map(([name, value]) => ({ name, key: asciiSortKey(name), value }))
    .sort((a, b) => {
      if (a.key && b.key && a.key !== b.key) return a.key < b.key ? -1 : 1;
      return (
        markerPathOf(a.name).localeCompare(markerPathOf(b.name), 'en') || (a.name < b.name ? -1 : 1)
      );
    })
    .map(({ value }) => value);
}

/**
 * A key that sorts an ASCII name as `localeCompare` would: ignoring case, and with `_` before `-`.
 * It avoids loading the collation tables, which takes a third as long as reading 1,000 ingredients.
 */
function asciiSortKey(name: string): string | undefined {
  return ASCII_NAME.test(name) ? markerPathOf(name).toLowerCase().replaceAll('_', ',') : undefined;
}

function markerPathOf(name: string): string {
  return `${name}/${MARKER}`;
}
