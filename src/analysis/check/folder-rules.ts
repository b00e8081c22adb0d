// The rules for names and folders.

import type { Dirent } from 'node:fs';
import { foldersWithin, isMarker } from '../../core/discovery/folders';
import { MANIFEST, type PackageRoot } from '../../core/declarations/manifest';
import { folderOf } from '../../core/discovery/location';
import type { IngredientNode } from '../graph/nodes';
import { childPath, entriesIn, isFolder } from '../../fs/disk';
import type { Listings } from '../../fs/listings';
import { MARKER } from '../../core/model/entry-points';
import { Ingredient, NAME_RULE } from '../../core/model/ingredient';
import { Pantry } from '../../core/model/pantry';
import { problem, type Problem } from './rules';

export function pantryProblems(pantry: Pantry, packageRoot: PackageRoot | undefined): Problem[] {
  const file = packageRoot ? childPath(packageRoot.folder, MANIFEST) : pantry.path;
  const problems: Problem[] = [];
  if (!Pantry.isValidName(pantry.name)) {
    const text = `No ingredient path can name the pantry "${pantry.name}". Give it a name that is valid for a new npm package.`;
    problems.push(problem('invalid-name', text, file));
  }
  if (Object.keys(pantry.ingredients).length === 0) {
    const text = isFolder(pantry.path)
      ? `The pantry has no ingredient. Add a folder that holds an ${MARKER}, as \`roux new\` does.`
      : `The pantry has no ingredient: "roux.pantryRoot" names a missing folder, ${pantry.path}. Create it, or correct the name.`;
    problems.push(problem('empty-pantry', text, file));
  }
  return problems;
}

/** Ingredients and groups that would be one folder on a disk that ignores letter case. */
export function caseCollisions(pantry: Pantry): Problem[] {
  const seen = new Map<string, string>();
  return Object.values(pantry.ingredients).flatMap(({ name, path }) => {
    const segments = name.split('/');
    for (let length = 1; length <= segments.length; length++) {
      const folder = segments.slice(0, length).join('/');
      const other = seen.get(folder.toLowerCase()) ?? folder;
      seen.set(folder.toLowerCase(), other);
      if (other === folder) continue;
      const text = `"${folder}" and "${other}" differ only in letter case, so they are one folder on macOS and Windows. Rename one.`;
      return problem('case-collision', text, childPath(path, MARKER));
    }
    return [];
  });
}

export function misnamedMarkers(pantry: Pantry, group: string): Problem[] {
  const folder = folderOf(pantry.path, group);
  const text = `Letter case matters, so this folder is not an ingredient. Rename the file to ${MARKER}.`;
  return entriesIn(folder)
    .filter(
      (entry) =>
        entry.name !== MARKER && entry.name.toLowerCase() === MARKER && !entry.isDirectory(),
    )
    .map(({ name }) => problem('misnamed-entry-point', text, childPath(folder, name)));
}

export function folderProblems(node: IngredientNode, listings: Listings): Problem[] {
  const { ingredient } = node;
  // An ingredient at the pantry root contains all the others, which is reported as one problem.
  if (ingredient.name === '') return invalidName(ingredient);
  const entries = listings.entriesIn(node.folder);
  return [...invalidName(ingredient), ...nestedIngredients(node, entries)];
}

function invalidName({ name, path }: Ingredient): Problem[] {
  if (Ingredient.isValidName(name)) return [];
  const text =
    name === ''
      ? `An ${MARKER} at the pantry root has no name, and hides every folder below it. Move it into a folder of its own.`
      : `No ingredient path can name "${name}". Rename the folder: ${NAME_RULE}.`;
  return [problem('invalid-name', text, childPath(path, MARKER))];
}

function nestedIngredients({ id, ingredient }: IngredientNode, ownEntries: Dirent[]): Problem[] {
  const text = `Tools ignore this file, since it is inside the ingredient "${id}". Move its folder out, or rename the file.`;
  return [...foldersWithin(ingredient.path, ownEntries)]
    .slice(1)
    .filter(([folder, entries]) =>
      isMarker(
        folder,
        entries.find(({ name }) => name === MARKER),
      ),
    )
    .map(([folder]) => problem('nested-ingredient', text, childPath(folder, MARKER)));
}
