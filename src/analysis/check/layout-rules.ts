// The rules for the names of the pantry, its folders and its entry points.

import path from 'node:path';
import { declaredEntryPoints } from '../../core/declarations/declarations';
import { MANIFEST } from '../../core/declarations/manifest';
import { foldersWithin, isIngredientFile } from '../../core/discovery/folders';
import { entryPointNamesOf } from '../../core/discovery/location';
import { getOwn } from '../../core/model/collections';
import {
  CATALOG_RECORD,
  DEFAULT_ENTRY_POINTS,
  expandName,
  INGREDIENT_FILE,
} from '../../core/model/entry-points';
import { Ingredient, NAME_RULE, presentEntryPoints } from '../../core/model/ingredient';
import { Pantry } from '../../core/model/pantry';
import { childPath, entriesIn, isFile, isFolder, nearestFolderWith, pathIn } from '../../fs/disk';
import {
  isTemplateLanguage,
  languageOfEntryPoint,
  languageOfFile,
  TEMPLATE_LANGUAGES,
} from '../../languages';
import type { IngredientNode } from '../graph/nodes';
import type { CheckContext } from './context';
import { problem, type Problem, type Rule } from './rules';

export function pantryProblems({ graph: { pantry, packageRoot } }: CheckContext): Problem[] {
  const file = packageRoot ? childPath(packageRoot.folder, MANIFEST) : pantry.path;
  const problems: Problem[] = [];
  if (!Pantry.isValidName(pantry.name)) {
    const text = `No ingredient path can name the pantry "${pantry.name}". Give it a name that is valid for a new npm package.`;
    problems.push(problem('invalid-name', text, file));
  }
  if (Object.keys(pantry.ingredients).length === 0) {
    const text = isFolder(pantry.path)
      ? `The pantry has no ingredient. Add a folder that holds an ${INGREDIENT_FILE}, as \`roux new\` does. To check an application, name its files: \`roux check views\`.`
      : `The pantry has no ingredient: "roux.pantryRoot" names a missing folder, ${pantry.path}. Create it, or correct the name.`;
    problems.push(problem('empty-pantry', text, file));
  }
  return problems;
}

export function caseCollisions({ graph }: CheckContext): Problem[] {
  const seen = new Map<string, string>();
  return Object.values(graph.pantry.ingredients).flatMap(({ name, path: location }) => {
    const segments = name.split('/');
    for (let length = 1; length <= segments.length; length++) {
      const folder = segments.slice(0, length).join('/');
      const other = seen.get(folder.toLowerCase()) ?? folder;
      seen.set(folder.toLowerCase(), other);
      if (other === folder) continue;
      const text = `"${folder}" and "${other}" differ only in letter case, so they are one folder on macOS and Windows. Rename one.`;
      return problem('case-collision', text, childPath(location, INGREDIENT_FILE));
    }
    return [];
  });
}

/** Files such as `Ingredient.md`. A `group` is any folder of the pantry that is not an ingredient. */
export function misnamedIngredientFiles(group: string, { graph }: CheckContext): Problem[] {
  const folder = pathIn(graph.pantry.path, group);
  const text = `Letter case matters, so this folder is not an ingredient. Rename the file to ${INGREDIENT_FILE}.`;
  return entriesIn(folder)
    .filter((entry) => !entry.isDirectory())
    .filter(({ name }) => name !== INGREDIENT_FILE && name.toLowerCase() === INGREDIENT_FILE)
    .map(({ name }) => problem('misnamed-entry-point', text, childPath(folder, name)));
}

/** A folder that has a template with a declared name, and so looks like a forgotten component. */
export function missingIngredientFile(group: string, context: CheckContext): Problem[] {
  const { pantry, packageRoot } = context.graph;
  const templates = context.cached('declared templates', () => {
    const declared = declaredEntryPoints(packageRoot);
    return TEMPLATE_LANGUAGES.flatMap(({ id }) => declared.get(id) ?? []);
  });
  const folder = pathIn(pantry.path, group);
  const file = templates
    .map((name) => pathIn(folder, expandName(name, path.basename(folder))))
    .find(isFile);
  if (!file || group === '' || nearestFolderWith(CATALOG_RECORD, folder)) return [];
  // As an ingredient, the folder would hide those inside it.
  if (Object.keys(pantry.ingredients).some((name) => name.startsWith(`${group}/`))) return [];
  if (misnamedIngredientFiles(group, context).length > 0) return [];
  const text = `"${group}" has a template, but no ${INGREDIENT_FILE}, so tools ignore it. Add one to make it an ingredient.`;
  return [problem('missing-ingredient-file', text, file)];
}

export function invalidName({ ingredient: { name, path: folder } }: IngredientNode): Problem[] {
  if (Ingredient.isValidName(name)) return [];
  const text =
    name === ''
      ? `An ${INGREDIENT_FILE} at the pantry root has no name, and hides every folder below it. Move it into a folder of its own.`
      : `No ingredient path can name "${name}". Rename the folder: ${NAME_RULE}.`;
  return [problem('invalid-name', text, childPath(folder, INGREDIENT_FILE))];
}

export function nestedIngredients(node: IngredientNode, { graph }: CheckContext): Problem[] {
  // An ingredient at the pantry root contains all the others, which `invalidName` reports once.
  if (node.ingredient.name === '') return [];
  const text = `Tools ignore this file, since it is inside the ingredient "${node.id}". Move its folder out, or rename the file.`;
  const ownEntries = graph.linker.finder.listings.entriesIn(node.folder);
  const [, ...subfolders] = foldersWithin(node.ingredient.path, ownEntries);
  return subfolders.flatMap(([folder, entries]) => {
    const docsFile = entries.find(({ name }) => name === INGREDIENT_FILE);
    if (!isIngredientFile(folder, docsFile)) return [];
    return problem('nested-ingredient', text, childPath(folder, INGREDIENT_FILE));
  });
}

/** Files that look like an entry point that the ingredient lacks. */
export function misnamedEntryPoints(node: IngredientNode, context: CheckContext): Problem[] {
  const { ingredient, folder } = node;
  const { linker, sources, packageRoot } = context.graph;
  const declared = context.cached('entry point names', () => entryPointNamesOf(packageRoot));
  const missing = [...declared].filter(
    ([key]) => key !== 'assets' && !getOwn(ingredient.entryPoints, key),
  );
  const inUse = [INGREDIENT_FILE, ...presentEntryPoints(ingredient).map(([, name]) => name)];
  return linker.finder.listings.entriesIn(folder).flatMap(({ name }) => {
    if (inUse.includes(name)) return [];
    const [found] = missing.flatMap(
      ([key, names]) => lookalike(name, key, names, ingredient) ?? [],
    );
    if (!found) return [];
    // A `Model.js` or an `index.css` that the script imports is a private file like any other.
    const mayBePrivate = !/^_?index\.(?!css$)/i.test(name);
    if (mayBePrivate && sources.has(childPath(folder, name))) return [];
    return problem(found.rule, found.text, childPath(ingredient.path, name));
  });
}

/** What to report if `name` resembles, but is not, one of the names of the entry point `key`. */
function lookalike(
  name: string,
  key: string,
  asDeclared: readonly string[],
  ingredient: Ingredient,
): { rule: Rule; text: string } | undefined {
  const names = asDeclared.map((each) => expandName(each, path.basename(ingredient.path)));
  if (names.includes(name)) return undefined;
  const meant = names.find((each) => normalized(each) === normalized(name));
  if (meant) {
    const text = `"${name}" is not an entry point, since the name has to match exactly. Rename it to ${meant}.`;
    return { rule: 'misnamed-entry-point', text };
  }
  const usual = getOwn<string>(DEFAULT_ENTRY_POINTS, key);
  if (!usual || stemOf(name) !== stemOf(usual)) return undefined;
  if (languageOfFile(name) !== languageOfEntryPoint(key)) return undefined;
  const line = `"entryPoints": { "${key}": ["${[name, ...asDeclared].join('", "')}"] }`;
  const text = `"${name}" is not an entry point until it is declared. Add \`${line}\` under "roux" in ${MANIFEST}.`;
  return { rule: 'undeclared-entry-point', text };
}

/** Without the differences that people overlook: letter case, Sass's `_`, and a template's other extension. */
function normalized(name: string): string {
  const plain = name.toLowerCase().replace(/^_(?=.*\.s[ac]ss$)/, '');
  const language = languageOfFile(plain);
  return isTemplateLanguage(language) ? stemOf(plain) + language.extensions[0] : plain;
}

function stemOf(name: string): string {
  return name.slice(0, name.lastIndexOf('.'));
}
