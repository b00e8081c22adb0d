// Who may name which file inside an ingredient (spec.md#privacy).

import path from 'node:path';
import { childPath, contains, isFile, realPath, segmentsBetween } from '../../fs/disk';
import { probe } from '../../fs/disk';
import type { Task } from '../../async/task';
import { PrivatePathError } from '../model/errors';
import { entryPointsHint } from '../model/hints';
import { presentEntryPoints, type Ingredient } from '../model/ingredient';
import { isNormalized } from '../model/ingredient-path';
import { completions, LANGUAGE_OF_ENTRY_POINT } from '../model/languages';
import type { Settings } from './config';
import { rootOf } from './find-pantry';
import type { Target } from './lookup';
import { lookUp } from './lookup';

/** Resolves a request that goes on past the ingredient's name. Links are left as they are. */
export function* resolveInside(
  target: Target,
  key: string,
  settings: Settings,
): Task<string | null> {
  const { ingredient, rest, request } = target;
  if (!isNormalized(rest)) {
    const hint = "Write the ingredient path, then the file's own path inside the ingredient.";
    throw new PrivatePathError(
      request,
      ingredient.pantryName,
      ingredient.name,
      'normalized-path',
      hint,
    );
  }

  const folders = rest.slice(0, -1);
  const ways = completions(rest.at(-1)!, LANGUAGE_OF_ENTRY_POINT.get(key))
    .map((name) => [...folders, name])
    .filter((way) => isPublic(ingredient, way) || isImporterInside(ingredient, settings));
  if (ways.length === 0) throw privateFile(request, ingredient);

  for (const way of ways) {
    const file = follow(ingredient.path, way);
    if (file && way.length === 1 && isPublic(ingredient, way)) return file;
    if (!file || !isFile(file)) continue;
    yield* refuseBackDoor(realPath(file), target, settings);
    return file;
  }
  return null;
}

/** Whether a way inside an ingredient is an entry point, or lies in one that is a folder. */
export function isPublic(ingredient: Ingredient, way: readonly string[]): boolean {
  return presentEntryPoints(ingredient).some(([, filename]) => filename === way[0]);
}

export function privateFile(request: string, ingredient: Ingredient): PrivatePathError {
  const hint = `Use the ingredient itself, or move the file to one of its own. ${entryPointsHint(ingredient)}`;
  return new PrivatePathError(request, ingredient.pantryName, ingredient.name, 'privacy', hint);
}

function isImporterInside(ingredient: Ingredient, { from }: Settings): boolean {
  if (from === undefined) return false;
  const importer = realPath(path.resolve(from));
  if (contains(realPath(ingredient.path), importer)) return true;
  // An entry point that is a link belongs to its ingredient, wherever the real file is kept.
  return presentEntryPoints(ingredient).some(
    ([, filename]) => realPath(childPath(ingredient.path, filename)) === importer,
  );
}

function follow(folder: string, way: readonly string[]): string | undefined {
  let current = folder;
  for (const name of way) {
    if (!probe(current, name)) return undefined;
    current = childPath(current, name);
  }
  return current;
}

/** A link on the way must not lead the importer to a file that it could not name outright. */
function* refuseBackDoor(file: string, target: Target, settings: Settings): Task<void> {
  const { ingredient, rest } = target;
  const home = realPath(ingredient.path);
  if (isPublic(ingredient, rest) && contains(realPath(childPath(home, rest[0]!)), file)) return;

  const root = realPath(rootOf(target.pantry));
  const owner = contains(home, file)
    ? { ingredient, rest: segmentsBetween(home, file) }
    : contains(root, file) &&
      (yield* lookUp(target.pantry, segmentsBetween(root, file), settings.tests));
  if (
    owner &&
    !isPublic(owner.ingredient, owner.rest) &&
    !isImporterInside(owner.ingredient, settings)
  ) {
    throw privateFile(target.request, owner.ingredient);
  }
}
