// Finds one ingredient by its path. Only the folders on that path are read, not the whole pantry.

import path from 'node:path';
import { runSync, type Task } from '../../async/task';
import { childPath, ifExists, isFile, isFolder, pathIn, readEntries } from '../../fs/disk';
import { packageOfRoot } from '../declarations/manifest';
import { IngredientBuilder, type Matchers } from '../discovery/entry-points';
import { existingNames, findIngredientFolder } from '../discovery/folders';
import { loadPantry } from '../discovery/load-pantry';
import { entryPointNamesIn, entryPointNamesOf } from '../discovery/location';
import { getOwn } from '../model/collections';
import { INGREDIENT_FILE } from '../model/entry-points';
import { IngredientDoesNotExistError, IngredientHasNoSuchEntrypointError } from '../model/errors';
import { entryPointsHint, missingIngredientHint } from '../model/hints';
import { Ingredient } from '../model/ingredient';
import { splitRequest } from '../model/ingredient-path';
import { Pantry } from '../model/pantry';
import { formatError } from '../model/roux-error';
import type { Settings } from './config';
import { findPantry, isLoaded, rootOf, type FoundPantry } from './find-pantry';

/** The ingredient that contains a path, and the segments left over. */
export interface IngredientMatch {
  ingredient: Ingredient;
  rest: string[];
}

/** The match for a whole request, such as `@acme/ui/card/parts/footer`. */
export interface RequestMatch extends IngredientMatch {
  request: string;
  pantry: FoundPantry;
}

/** Finds the pantry and the ingredient for a request, if it is an ingredient path. */
export function* matchRequest(request: string, settings: Settings): Task<RequestMatch | undefined> {
  const { packageName, segments } = splitRequest(request);
  if (segments.length === 0 || !Pantry.isValidName(packageName)) return undefined;
  const pantry = yield* findPantry(packageName, settings);
  const match = pantry && (yield* memoizedLookUp(pantry, segments, settings));
  if (!match) return undefined;
  const name = segments.slice(0, segments.length - match.rest.length).join('/');
  return Ingredient.isValidName(name) ? { ...match, request, pantry } : undefined;
}

function* memoizedLookUp(
  pantry: FoundPantry,
  segments: string[],
  { predicates, memo }: Settings,
): Task<IngredientMatch | undefined> {
  if (!memo || isLoaded(pantry)) return yield* lookUp(pantry, segments, predicates);
  const matches = memo.tableOf<IngredientMatch | undefined>(lookUp);
  const cacheKey = [pantry.name, pantry.root, ...segments].join('\0');
  if (!matches.has(cacheKey)) matches.set(cacheKey, yield* lookUp(pantry, segments, predicates));
  return matches.get(cacheKey);
}

/** Finds the ingredient that contains the path `segments`, which starts at the pantry root. */
export function* lookUp(
  pantry: FoundPantry,
  segments: readonly string[],
  predicates: Matchers,
): Task<IngredientMatch | undefined> {
  if (isLoaded(pantry)) return lookUpLoaded(pantry, segments);
  const folder = findIngredientFolder(pantry.root, segments);
  const entries = folder && ifExists(readEntries, folder.location);
  if (!entries) return undefined;
  const builder = new IngredientBuilder(pantry, predicates);
  const ingredient = builder.build(folder.name, existingNames(folder.location, entries));
  yield* builder.finish();
  return { ingredient, rest: segments.slice(folder.depth) };
}

export function lookUpLoaded(
  { ingredients }: Pantry,
  segments: readonly string[],
): IngredientMatch | undefined {
  for (let length = segments.length; length >= 0; length--) {
    const ingredient = getOwn(ingredients, segments.slice(0, length).join('/'));
    if (ingredient) return { ingredient, rest: segments.slice(length) };
  }
  return undefined;
}

/**
 * The absolute path of an entry point.
 *
 * @param pantryName For the error, like `name`: the caller may know the pantry by an alias.
 * @throws {IngredientHasNoSuchEntrypointError} If the ingredient does not have it.
 */
export function entryPointPath(
  ingredient: Ingredient,
  key: string,
  pantryName = ingredient.pantryName,
  name = ingredient.name,
): string {
  const entryPoint = getOwn(ingredient.entryPoints, key);
  if (entryPoint) return pathIn(ingredient.path, entryPoint.filename);
  throw new IngredientHasNoSuchEntrypointError(pantryName, name, key, () =>
    missingEntryPointHint(ingredient, key),
  );
}

function missingEntryPointHint(ingredient: Ingredient, key: string): string {
  const present = entryPointsHint(ingredient);
  try {
    const root = path.resolve(ingredient.path, ...ingredient.name.split('/').map(() => '..'));
    const names = entryPointNamesOf(packageOfRoot(root));
    const expected = entryPointNamesIn(ingredient.path, names).get(key);
    return expected ? `${present} The file for ${key} is ${expected.join(' or ')}.` : present;
  } catch {
    // An ingredient that the caller constructed may have no valid package.
    return present;
  }
}

/** The hint is lazy, because it has to load the whole pantry to suggest a name. */
export function ingredientNotFound(
  pantry: FoundPantry,
  pantryName: string,
  name: string,
): IngredientDoesNotExistError {
  return new IngredientDoesNotExistError(pantryName, name, () => {
    try {
      return ingredientHint(pantry, name);
    } catch (error) {
      return `The pantry cannot be listed: ${formatError(error, '. ')}`;
    }
  });
}

export function ingredientHint(
  pantry: FoundPantry,
  name: string,
  known: readonly string[] = ingredientNames(pantry),
): string {
  const folder = pathIn(rootOf(pantry), name);
  return missingIngredientHint(
    name,
    known,
    isFolder(folder) && !isFile(childPath(folder, INGREDIENT_FILE)),
  );
}

export function ingredientNames(pantry: FoundPantry): string[] {
  const loaded = isLoaded(pantry) ? pantry : runSync(loadPantry(pantry, []), 'initialize');
  return Object.keys(loaded.ingredients);
}
