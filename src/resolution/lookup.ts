import path from 'node:path';
import { declaredEntryPoints } from '../declarations/declarations';
import { packageOfRoot } from '../declarations/manifest';
import { asSubfolder, enter, isMarker, liveNames, rootFolder } from '../discovery/folders';
import type { Folder } from '../discovery/folders';
import { IngredientBuilder } from '../discovery/ingredient-builder';
import { loadPantry } from '../discovery/load-pantry';
import { folderOf, type PantryPlace } from '../discovery/place';
import type { CustomTests } from '../discovery/predicates';
import { childPath, ifPresent, isFile, isFolder, readEntries } from '../io/disk';
import { probe } from '../io/exact-case';
import { runSync, type Task } from '../io/task';
import { MARKER } from '../model/entry-points';
import { IngredientDoesNotExistError, IngredientHasNoSuchEntrypointError } from '../model/errors';
import { entryPointsHint, missingEntryPointHint, missingIngredientHint } from '../model/hints';
import type { Ingredient } from '../model/ingredient';
import type { Pantry } from '../model/pantry';
import { getOwn } from '../model/records';
import { explain } from '../model/roux-error';
import { isLoaded, rootOf } from './find-pantry';

/** An ingredient that a way passes through, and the rest of the way inside it. */
export interface Sighting {
  ingredient: Ingredient;
  rest: string[];
}

/** Follows `segments` from the pantry root to the first ingredient, without a walk. */
export function* lookUp(
  pantry: Pantry | PantryPlace,
  segments: readonly string[],
  tests: CustomTests,
): Task<Sighting | undefined> {
  if (isLoaded(pantry)) return lookUpLoaded(pantry, segments);
  const folder = descend(pantry.root, segments);
  const entries = folder && ifPresent(readEntries, folder.location);
  if (!entries) return undefined;
  const builder = new IngredientBuilder(pantry, tests);
  const ingredient = builder.build(folder.name, liveNames(folder.location, entries));
  yield* builder.finish();
  return { ingredient, rest: segments.slice(folder.depth) };
}

export function lookUpLoaded(
  { ingredients }: Pantry,
  segments: readonly string[],
): Sighting | undefined {
  for (let length = segments.length; length >= 0; length--) {
    const ingredient = getOwn(ingredients, segments.slice(0, length).join('/'));
    if (ingredient) return { ingredient, rest: segments.slice(length) };
  }
  return undefined;
}

function descend(root: string, segments: readonly string[]): Folder | undefined {
  let folder: Folder | undefined = rootFolder(root);
  while (folder && !isMarker(folder.location, probe(folder.location, MARKER))) {
    folder = stepInto(folder, segments[folder.depth]);
  }
  return folder;
}

function stepInto(folder: Folder, name: string | undefined): Folder | undefined {
  if (!name || name.includes(path.sep)) return undefined;
  const kind = probe(folder.location, name);
  const subfolder = kind && asSubfolder(folder.location, name, kind);
  return subfolder && enter(folder, subfolder);
}

export function ingredientNotFound(
  pantry: Pantry | PantryPlace,
  pantryName: string,
  name: string,
): IngredientDoesNotExistError {
  return new IngredientDoesNotExistError(pantryName, name, () => {
    try {
      return ingredientHint(pantry, name, ingredientNames(pantry));
    } catch (error) {
      return `The pantry cannot be listed: ${explain(error, '. ')}`;
    }
  });
}

export function ingredientHint(
  pantry: Pantry | PantryPlace,
  name: string,
  known: readonly string[],
): string {
  const folder = folderOf(rootOf(pantry), name);
  return missingIngredientHint(name, known, isFolder(folder) && !isFile(childPath(folder, MARKER)));
}

export function ingredientNames(pantry: Pantry | PantryPlace): string[] {
  const loaded = isLoaded(pantry) ? pantry : runSync(loadPantry(pantry, []), 'initialize');
  return Object.keys(loaded.ingredients);
}

/** The path of an entry point that has to exist. The names are those that the caller used. */
export function entryPointPath(
  ingredient: Ingredient,
  key: string,
  pantryName = ingredient.pantryName,
  name = ingredient.name,
): string {
  const entryPoint = getOwn(ingredient.entryPoints, key);
  if (entryPoint) return childPath(ingredient.path, entryPoint.filename);
  throw new IngredientHasNoSuchEntrypointError(pantryName, name, key, () => {
    const declared = declaredNames(ingredient, key);
    return declared
      ? `${entryPointsHint(ingredient)} The pantry declares ${declared.join(' or ')} for ${key}.`
      : missingEntryPointHint(ingredient, key);
  });
}

/** The file names that an ingredient's pantry declares for `key`, as far as the disk tells. */
function declaredNames(ingredient: Ingredient, key: string): readonly string[] | undefined {
  try {
    const root = path.resolve(ingredient.path, ...ingredient.name.split('/').map(() => '..'));
    return declaredEntryPoints(packageOfRoot(root)).get(key);
  } catch {
    // An ingredient that was made by hand may have no package, or a faulty one.
    return undefined;
  }
}
