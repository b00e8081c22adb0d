// The rules that are about names and folders, not about what source files say.

import type { Dirent } from 'node:fs';
import { foldersWithin, isMarker } from '../../core/discovery/folders';
import { MANIFEST, type PackageRoot } from '../../core/declarations/manifest';
import { folderOf } from '../../core/discovery/location';
import type { IngredientNode } from '../graph/nodes';
import { childPath, entriesIn, isFolder } from '../../fs/disk';
import { memoized, type Memo } from '../../fs/memo';
import { MARKER } from '../../core/model/entry-points';
import { Ingredient, NAME_RULE } from '../../core/model/ingredient';
import { Pantry } from '../../core/model/pantry';
import { problem, type Problem } from './rules';

export function pantryProblems(pantry: Pantry, home: PackageRoot | undefined): Problem[] {
  const file = home ? childPath(home.folder, MANIFEST) : pantry.path;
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
      const text = `"${folder}" and "${other}" differ in letter case alone, so they are one folder on macOS and Windows. Rename one.`;
      return problem('case-collision', text, childPath(path, MARKER));
    }
    return [];
  });
}

export function misnamedMarkers(pantry: Pantry, group: string): Problem[] {
  const folder = folderOf(pantry.path, group);
  const text = `Letter case counts, so this folder is no ingredient. Rename the file to ${MARKER}.`;
  return entriesIn(folder)
    .filter(
      (entry) =>
        entry.name !== MARKER && entry.name.toLowerCase() === MARKER && !entry.isDirectory(),
    )
    .map(({ name }) => problem('misnamed-entry-point', text, childPath(folder, name)));
}

export function folderProblems(member: IngredientNode, memo: Memo): Problem[] {
  const { ingredient } = member;
  // Everything lies inside an ingredient at the pantry root, and that is one mistake.
  if (ingredient.name === '') return invalidName(ingredient);
  const entries = memoized(memo, entriesIn, ingredient.path);
  return [...invalidName(ingredient), ...nestedIngredients(member, entries)];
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
  const text = `Tools disregard this file, since it lies inside the ingredient "${id}". Move its folder out, or rename the file.`;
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
