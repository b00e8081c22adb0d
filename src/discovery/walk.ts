import type { Task } from '../io/task';
import { PantryTooLargeError } from '../model/errors';
import { enter, rootFolder } from './folders';
import { inIngredientOrder } from './ingredient-order';
import { listEach } from './listings';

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
