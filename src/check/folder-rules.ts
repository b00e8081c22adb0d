// The rules that are about names and folders, not about what source files say.

import type { Dirent } from 'node:fs';
import { foldersWithin, isMarker } from '../discovery/folders';
import { MANIFEST, type PantryHome } from '../declarations/manifest';
import { folderOf } from '../discovery/place';
import { summarize } from '../prose/summary';
import type { Member } from '../graph/members';
import { asScanError } from '../graph/source-files';
import type { Survey } from '../graph/survey';
import { childPath, entriesIn, isFolder } from '../io/disk';
import { recall } from '../io/memo';
import { DEFAULT_ENTRY_POINTS, MARKER, type DefaultEntryPoint } from '../model/entry-points';
import { Ingredient, NAME_RULE } from '../model/ingredient';
import { LANGUAGE_OF_ENTRY_POINT } from '../model/languages';
import { Pantry } from '../model/pantry';
import { readSource } from '../scan/read-source';
import { syntax } from './reference-rules';
import { problem, type Problem } from './rules';

export function pantryProblems(pantry: Pantry, home: PantryHome | undefined): Problem[] {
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

export function folderProblems(member: Member, survey: Survey): Problem[] {
  const { ingredient } = member;
  const entries = recall(survey.memo, entriesIn, ingredient.path);
  return [
    ...invalidName(ingredient),
    ...emptyDocs(ingredient),
    ...misnamedEntryPoints(member, entries, survey),
    // Everything lies inside an ingredient at the pantry root, and that is one mistake.
    ...(ingredient.name === '' ? [] : nestedIngredients(member, entries)),
  ];
}

function invalidName({ name, path }: Ingredient): Problem[] {
  if (Ingredient.isValidName(name)) return [];
  const text =
    name === ''
      ? `An ${MARKER} at the pantry root has no name, and hides every folder below it. Move it into a folder of its own.`
      : `No ingredient path can name "${name}". Rename the folder: ${NAME_RULE}.`;
  return [problem('invalid-name', text, childPath(path, MARKER))];
}

function emptyDocs({ path }: Ingredient): Problem[] {
  const file = childPath(path, MARKER);
  try {
    if (summarize(readSource(file)).description !== '') return [];
  } catch (error) {
    return [syntax(asScanError(error), file)];
  }
  const text =
    'There is no description. Start with a paragraph that says what the ingredient is for.';
  return [problem('empty-docs', text, file)];
}

const KEY_OF_FILE_NAME = new Map(
  [...LANGUAGE_OF_ENTRY_POINT.keys()].map((key) => [
    DEFAULT_ENTRY_POINTS[key as DefaultEntryPoint] as string,
    key as DefaultEntryPoint,
  ]),
);

function misnamedEntryPoints(
  { ingredient, folder }: Member,
  entries: Dirent[],
  { sources }: Survey,
): Problem[] {
  return entries.flatMap(({ name }) => {
    const meant = name
      .toLowerCase()
      .replace(/^_(?=index\.scss$)/, '')
      .replace(/\.handlebars$/, '.hbs');
    const key = KEY_OF_FILE_NAME.get(meant);
    if (!key || name === meant || ingredient.entryPoints[key]) return [];
    // A `Model.js` that the script imports is a private file like any other.
    if (!meant.startsWith('index.') && sources.has(childPath(folder, name))) return [];
    const text = `"${name}" is no entry point, since the names are exact. Rename it to ${meant}.`;
    return problem('misnamed-entry-point', text, childPath(ingredient.path, name));
  });
}

function nestedIngredients({ id, ingredient }: Member, ownEntries: Dirent[]): Problem[] {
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
