import type { Task } from '../../async/task';
import { MARKER } from '../model/entry-points';
import { PantryTooLargeError } from '../model/errors';
import { Pantry } from '../model/pantry';
import { IngredientBuilder, type CustomTests } from './entry-points';
import { enter, rootFolder } from './folders';
import { listEach } from './listings';
import type { PantryLocation } from './location';

/** `onGroup` hears the name of each folder that was read and is no ingredient. */
export function* loadPantry(
  place: PantryLocation,
  tests: CustomTests,
  onGroup?: (name: string) => void,
): Task<Pantry> {
  const builder = new IngredientBuilder(place, tests);
  const { ingredients, groups } = yield* walk(place.root, (name, names) =>
    builder.build(name, names),
  );
  if (onGroup) groups.forEach(onGroup);
  yield* builder.finish();

  // Filled without a prototype: quicker for many keys, and `__proto__` is a key like any other.
  const byName = Object.create(null) as Pantry['ingredients'];
  for (const ingredient of ingredients) byName[ingredient.name] = ingredient;
  const pantry = new Pantry({ name: place.name, path: place.root });
  pantry.ingredients = Object.setPrototypeOf(byName, Object.prototype) as typeof byName;
  return pantry;
}

const MAX_FOLDERS = 250_000;

export interface Walk<T> {
  /** What `describe` made of each ingredient, in a stable order. */
  ingredients: T[];
  /** The name of every other folder that was read, the root included. */
  groups: string[];
}

/**
 * Finds the ingredients below `root`, reading each folder once and none inside an ingredient.
 * `describe` gets an ingredient's name and the names in its folder, while other reads are under way.
 */
export function* walk<T>(
  root: string,
  describe: (name: string, names: readonly string[]) => T,
): Task<Walk<T>> {
  const found: [name: string, described: T][] = [];
  const groups: string[] = [];
  const waiting = [rootFolder(root)];
  let count = 1;

  yield* listEach(waiting, (folder, listing) => {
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
      waiting.push(next);
    }
  });
  return { ingredients: inIngredientOrder(found), groups };
}

const PLAIN_NAME = /^[\w./-]*$/;

/**
 * The order of `@retailmenot/roux`, on which the cascade of a generated style sheet can depend:
 * by the path of `ingredient.md`, as English sorts it.
 */
export function inIngredientOrder<T>(named: readonly (readonly [name: string, value: T])[]): T[] {
  return named
    .map(([name, value]) => ({ name, key: plainKeyOf(name), value }))
    .sort((a, b) => {
      if (a.key && b.key && a.key !== b.key) return a.key < b.key ? -1 : 1;
      return markerOf(a.name).localeCompare(markerOf(b.name), 'en') || (a.name < b.name ? -1 : 1);
    })
    .map(({ value }) => value);
}

/**
 * Loading the collation tables takes a third as long as reading 1,000 ingredients. Plain names
 * need none: they sort as in ASCII, but without letter case, and with `_` before `-`.
 */
function plainKeyOf(name: string): string | undefined {
  return PLAIN_NAME.test(name) ? markerOf(name).toLowerCase().replaceAll('_', ',') : undefined;
}

function markerOf(name: string): string {
  return `${name}/${MARKER}`;
}
