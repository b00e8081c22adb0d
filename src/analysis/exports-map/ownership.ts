// Separates the parts of an existing map that roux generated from those that a user wrote. roux
// updates only its own. The map has no markers, so a part counts as generated if it is what roux
// would have written.

import path from 'node:path';
import {
  CONDITIONS,
  isConditions,
  type ExportsMap,
  type ExportTarget,
} from '../../core/declarations/exports';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import { Ingredient } from '../../core/model/ingredient';
import { fileKeysOf, filenamesFor, type GeneratedTarget, type Layout } from './generated-keys';

/** The ingredient among `names` that a key refers to, or is inside. */
export function ingredientOfKey(key: string, names: Set<string>): string | undefined {
  for (let name = key.slice(2); !/^[./]?$/.test(name); name = path.posix.dirname(name)) {
    if (names.has(name)) return name;
  }
  return undefined;
}

/**
 * Infers from the map which ingredients have been removed from the pantry. A hand-written key, such
 * as `./utils` for a plain folder, must not be mistaken for one.
 */
export function removedIngredients(
  map: ExportsMap,
  current: Set<string>,
  layout: Layout,
): string[] {
  const isNonScriptFile = (name: string, filename: string): boolean =>
    [...layout.entryPointNamesIn(name)].some(
      ([key, filenames]) => key !== 'javaScript' && filenames.includes(filename),
    );
  // A folder that is now inside another ingredient still has its `ingredient.md`.
  const hasIngredientFile = (name: string): boolean =>
    !!layout.kindOf(layout.folderOf(name) + INGREDIENT_FILE);
  const names = Object.entries(map).flatMap(([key, target]) => {
    const subpath = key.slice(2);
    if (isConditions(target)) {
      const isGenerated = [...CONDITIONS.keys()].some((condition) => {
        const file = target[condition];
        if (typeof file !== 'string') return false;
        const filename = layout.filenameIn(subpath, file);
        if (!filename) return false;
        const isTypesAlone = Object.keys(target).join() === 'types';
        const looksGenerated = isTypesAlone || isNonScriptFile(subpath, filename);
        if (!layout.kindOf(file)) return looksGenerated || hasFileKey(map, file, layout);
        // Hand-written maps often have both keys for a script, so that alone proves nothing.
        return hasFileKey(map, file, layout) && (looksGenerated || hasIngredientFile(subpath));
      });
      return isGenerated ? subpath : [];
    }
    if (target !== layout.root + subpath) return [];
    const segments = subpath.replace(/\/\*$/, '').split('/');
    // The entry point may be in a subfolder, so any folder of the path may be its ingredient.
    const name = segments
      .map((_, length) => segments.slice(0, length).join('/'))
      .find((each, length) => isNonScriptFile(each, segments.slice(length).join('/')));
    return name && (!layout.kindOf(target) || hasIngredientFile(name)) ? name : [];
  });
  const isPrivateFolder = (name: string): boolean =>
    ingredientOfKey(`./${name}`, current) !== undefined &&
    layout.kindOf(layout.folderOf(name)) === 'folder' &&
    !hasIngredientFile(name);
  return names.filter(
    (it) => !current.has(it) && Ingredient.isValidName(it) && !isPrivateFolder(it),
  );
}

/** roux adds a file key for each entry point, so finding one suggests that roux wrote it. */
function hasFileKey(map: ExportsMap, file: string, layout: Layout): boolean {
  return map[layout.keyOf(file)] === file;
}

/** The existing map, and the ingredient whose keys are being examined. */
interface Section {
  map: ExportsMap;
  layout: Layout;
  name: string;
  /** The keys that roux would write now, or `undefined` if the ingredient was removed. */
  generated: Map<string, GeneratedTarget> | undefined;
}

/** A key's target without the generated parts, or `undefined` if nothing remains. */
export function handWrittenPart(key: string, section: Section): ExportTarget | undefined {
  const target = section.map[key];
  const isGenerated = (condition: string, file: ExportTarget | undefined): boolean =>
    typeof file === 'string' &&
    (key === `./${section.name}`
      ? isGeneratedCondition(condition, file, section)
      : condition === 'default' && isGeneratedFileKey(key, file, section));

  if (!isConditions(target)) return isGenerated('default', target) ? undefined : target;
  const kept = Object.entries(target).filter(([condition, file]) => !isGenerated(condition, file));
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

function isGeneratedCondition(condition: string, file: string, section: Section): boolean {
  const { map, layout, name } = section;
  const generated = asConditions(section.generated?.get(`./${name}`))[condition];
  if (file === generated) return true;
  const filename = CONDITIONS.has(condition) && layout.filenameIn(name, file);
  if (!filename) return false;
  // The map already lists the current entry point, so the user chose this other file on purpose.
  if (typeof generated === 'string' && hasFileKey(map, generated, layout)) return false;

  const isDeclared = filenamesFor(condition, name, layout).includes(filename);
  const isMissing = !layout.kindOf(file);
  // A missing file that has a file key was an entry point under a previous declaration.
  if (hasFileKey(map, file, layout)) return isDeclared || isMissing;
  // A missing script may be a build output that does not exist yet.
  return generated ? isMissing && condition !== 'default' : isDeclared;
}

function isGeneratedFileKey(key: string, file: string, section: Section): boolean {
  const { map, layout, name, generated } = section;
  if (file === generated?.get(key)) return true;
  // Keep a key that still works, since other packages may import it.
  if (generated && layout.kindOf(file)) return false;

  for (const [entryPoint, filenames] of layout.entryPointNames) {
    for (const declared of filenames.flatMap((each) => [each, `${each}/*`])) {
      const keys = fileKeysOf(name, entryPoint, declared);
      if (keys[0] === layout.keyOf(file) && file.startsWith(layout.root) && keys.includes(key))
        return true;
    }
  }
  const conditions = map[`./${name}`];
  if (key !== layout.keyOf(file) || !isConditions(conditions)) return false;
  return Object.entries(conditions).some(
    ([condition, each]) => each === file && isGeneratedCondition(condition, file, section),
  );
}

/** A plain target is short for a `default` condition. */
function asConditions(target: ExportTarget | undefined): ExportsMap {
  if (isConditions(target)) return target;
  return target ? { default: target } : {};
}

/**
 * Merges the generated conditions with the user's, which take precedence. Tools use the first
 * matching condition, so existing ones keep their order, and a new one for another language goes
 * before the script conditions.
 */
export function merge(
  handWritten: ExportTarget | undefined,
  generated: GeneratedTarget | undefined,
  existing?: ExportTarget,
): ExportTarget | undefined {
  if (handWritten === null || generated === undefined) return handWritten;
  const isPlain = !isConditions(existing) && !isConditions(handWritten);
  if (isPlain && (handWritten === undefined || typeof generated === 'string'))
    return handWritten ?? generated;

  const userConditions = asConditions(handWritten);
  const all = { ...asConditions(generated), ...userConditions };
  const conditionOrder = [...CONDITIONS.keys()];
  const order = Object.keys(isConditions(existing) ? existing : userConditions);
  for (const condition of conditionOrder.filter((each) => !order.includes(each))) {
    const preceding = conditionOrder.slice(0, conditionOrder.indexOf(condition));
    const index =
      condition === 'default' ? -1 : order.findIndex((each) => !preceding.includes(each));
    order.splice(index === -1 ? order.length : index, 0, condition);
  }
  return Object.fromEntries(order.filter((each) => each in all).map((each) => [each, all[each]!]));
}
