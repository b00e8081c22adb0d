import path from 'node:path';
import { runSync, type Task } from '../../async/task';
import { childPath, ifPresent, isFile, isFolder, readEntries, probe } from '../../fs/disk';
import { declaredEntryPoints } from '../declarations/declarations';
import { packageOfRoot } from '../declarations/manifest';
import { IngredientBuilder, type CustomTests } from '../discovery/entry-points';
import {
  asSubfolder,
  enter,
  isMarker,
  liveNames,
  rootFolder,
  type Folder,
} from '../discovery/folders';
import { loadPantry } from '../discovery/load-pantry';
import { folderOf, type PantryLocation } from '../discovery/location';
import { getOwn } from '../model/collections';
import { MARKER } from '../model/entry-points';
import { IngredientDoesNotExistError, IngredientHasNoSuchEntrypointError } from '../model/errors';
import { entryPointsHint, missingEntryPointHint, missingIngredientHint } from '../model/hints';
import { Ingredient } from '../model/ingredient';
import { splitRequest } from '../model/ingredient-path';
import { Pantry } from '../model/pantry';
import { formatError } from '../model/roux-error';
import type { Settings } from './config';
import { isLoaded, rootOf, findPantry, type FoundPantry } from './find-pantry';

/** An ingredient that a way passes through, and the rest of the way inside it. */
export interface IngredientMatch {
  ingredient: Ingredient;
  rest: string[];
}

/** Follows `segments` from the pantry root to the first ingredient, without a walk. */
export function* lookUp(
  pantry: Pantry | PantryLocation,
  segments: readonly string[],
  tests: CustomTests,
): Task<IngredientMatch | undefined> {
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
): IngredientMatch | undefined {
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
  pantry: Pantry | PantryLocation,
  pantryName: string,
  name: string,
): IngredientDoesNotExistError {
  return new IngredientDoesNotExistError(pantryName, name, () => {
    try {
      return ingredientHint(pantry, name, ingredientNames(pantry));
    } catch (error) {
      return `The pantry cannot be listed: ${formatError(error, '. ')}`;
    }
  });
}

export function ingredientHint(
  pantry: Pantry | PantryLocation,
  name: string,
  known: readonly string[],
): string {
  const folder = folderOf(rootOf(pantry), name);
  return missingIngredientHint(name, known, isFolder(folder) && !isFile(childPath(folder, MARKER)));
}

export function ingredientNames(pantry: Pantry | PantryLocation): string[] {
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

/** A request that leads into an ingredient. */
export interface Target extends IngredientMatch {
  request: string;
  pantry: FoundPantry;
}

export function* findTarget(request: string, settings: Settings): Task<Target | undefined> {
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
  { tests, memo }: Settings,
): Task<IngredientMatch | undefined> {
  if (!memo || isLoaded(pantry)) return yield* lookUp(pantry, segments, tests);
  const matches = memo.tableOf<IngredientMatch | undefined>(lookUp);
  const way = [pantry.name, pantry.root, ...segments].join('\0');
  if (!matches.has(way)) matches.set(way, yield* lookUp(pantry, segments, tests));
  return matches.get(way);
}
