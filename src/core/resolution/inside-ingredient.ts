// Resolves a path inside an ingredient, such as `@acme/ui/card/parts/footer`. Entry points are
// public; only the ingredient itself may import its other files (spec.md#privacy).

import path from 'node:path';
import type { Task } from '../../async/task';
import { contains, findExact, isFile, pathIn, realPath, segmentsBetween } from '../../fs/disk';
import { entryPointNamesOf } from '../discovery/location';
import { shortNamesOf } from '../discovery/short-names';
import { getOwn } from '../model/collections';
import { expandName } from '../model/entry-points';
import { PrivatePathError } from '../model/errors';
import { entryPointsHint } from '../model/hints';
import { presentEntryPoints, type Ingredient } from '../model/ingredient';
import { isNormalized } from '../model/ingredient-path';
import { completions, LANGUAGE_OF_ENTRY_POINT } from '../model/languages';
import type { Settings } from './config';
import { packageRootOf, rootOf } from './find-pantry';
import { lookUp, type RequestMatch } from './lookup';

/**
 * Finds the file for `target.rest`, trying the extensions of the language of the entry point `key`.
 * Returns `null` if there is none. Symlinks are not resolved.
 *
 * @throws {PrivatePathError} If the path is private to the ingredient, or is not normalized.
 */
export function* resolveInside(
  match: RequestMatch,
  key: string,
  settings: Settings,
): Task<string | null> {
  const { ingredient, rest, request } = match;
  if (!isNormalized(rest)) {
    const { pantryName, name } = ingredient;
    const hint = "Write the ingredient path, followed by the file's path inside the ingredient.";
    throw new PrivatePathError(request, pantryName, name, 'normalized-path', hint);
  }

  const folders = rest.slice(0, -1);
  const candidates = completions(rest.at(-1)!, LANGUAGE_OF_ENTRY_POINT.get(key))
    .map((name) => [...folders, name])
    .filter((segments) => mayImport(ingredient, segments, settings));

  for (const segments of candidates) {
    const file = findExact(ingredient.path, segments);
    // An entry point itself may be a folder, or a symlink to anywhere.
    if (file && entryPointAt(ingredient, segments) === segments.join('/')) return file;
    if (!file || !isFile(file)) continue;
    yield* expectImportable(realPath(file), match, settings);
    return file;
  }
  const file = rest.length === 1 ? byShortName(match, settings) : undefined;
  if (!file && candidates.length === 0) throw privateFileError(request, ingredient);
  return file ?? null;
}

function byShortName(match: RequestMatch, { memo }: Settings): string | undefined {
  const { ingredient, rest, pantry } = match;
  for (const [key, names] of entryPointNamesOf(packageRootOf(pantry, memo))) {
    const filename = getOwn(ingredient.entryPoints, key)?.filename;
    const declared = names.find(
      (it) => expandName(it, path.basename(ingredient.path)) === filename,
    );
    if (!declared || !shortNamesOf(key, declared, ingredient.name).includes(rest[0]!)) continue;
    const file = pathIn(ingredient.path, filename!);
    if (isFile(file)) return file;
  }
  return undefined;
}

/** Whether a path is an entry point, or is inside an entry point that is a folder. */
export function isPublic(ingredient: Ingredient, segments: readonly string[]): boolean {
  return entryPointAt(ingredient, segments) !== undefined;
}

/** The `filename` of the entry point that is this path, or contains it. */
function entryPointAt(ingredient: Ingredient, segments: readonly string[]): string | undefined {
  const inside = `${segments.join('/')}/`;
  return presentEntryPoints(ingredient).find(([, name]) => inside.startsWith(`${name}/`))?.[1];
}

function privateFileError(request: string, ingredient: Ingredient): PrivatePathError {
  const hint = `Import the ingredient itself, or move the file into an ingredient of its own. ${entryPointsHint(ingredient)}`;
  return new PrivatePathError(request, ingredient.pantryName, ingredient.name, 'privacy', hint);
}

function mayImport(ingredient: Ingredient, segments: string[], { from }: Settings): boolean {
  if (isPublic(ingredient, segments)) return true;
  if (from === undefined) return false;
  const importer = realPath(path.resolve(from));
  if (contains(realPath(ingredient.path), importer)) return true;
  // A symlinked entry point belongs to its ingredient, wherever the real file is.
  return presentEntryPoints(ingredient).some(
    ([, filename]) => realPath(pathIn(ingredient.path, filename)) === importer,
  );
}

/** Throws if a symlink leads to a private file that the importer could not import directly. */
function* expectImportable(file: string, match: RequestMatch, settings: Settings): Task<void> {
  const { ingredient, rest } = match;
  const realFolder = realPath(ingredient.path);
  const entryPoint = entryPointAt(ingredient, rest);
  if (entryPoint && contains(realPath(pathIn(realFolder, entryPoint)), file)) return;

  const root = realPath(rootOf(match.pantry));
  const owner = contains(realFolder, file)
    ? { ingredient, rest: segmentsBetween(realFolder, file) }
    : contains(root, file) &&
      (yield* lookUp(match.pantry, segmentsBetween(root, file), settings.predicates));
  if (!owner || mayImport(owner.ingredient, owner.rest, settings)) return;
  throw privateFileError(match.request, owner.ingredient);
}
