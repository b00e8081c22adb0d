// roux changes only what it would have written itself. Every other key and condition is the user's.

import path from 'node:path';
import { MARKER } from '../../core/model/entry-points';
import { Ingredient } from '../../core/model/ingredient';
import { CONDITIONS } from '../../core/declarations/exports';
import { fileKeysOf, filenamesFor, type OwnTarget } from './ingredient-keys';
import { isConditions, type ExportsMap } from '../../core/declarations/exports';
import type { ExportTarget } from '../../core/declarations/exports';
import type { Layout } from './layout';

/** Which of `names` a key leads to or into. */
export function nameIn(key: string, names: ReadonlySet<string>): string | undefined {
  for (let name = key.slice(2); !/^[./]?$/.test(name); name = path.posix.dirname(name)) {
    if (names.has(name)) return name;
  }
  return undefined;
}

/**
 * The ingredients that the map has keys for and the pantry lacks, told by the keys alone.
 * A key such as `./utils` for a folder that never was an ingredient must not pass for one.
 */
export function goneNamesIn(
  map: ExportsMap,
  current: ReadonlySet<string>,
  layout: Layout,
): string[] {
  const sideFiles = [...layout.entryPointNames].flatMap(([key, files]) =>
    key === 'javaScript' ? [] : files,
  );
  // Such a folder is gone as an ingredient once it lies inside another.
  const hasMarker = (name: string): boolean => !!layout.kindOf(layout.folderOf(name) + MARKER);
  const names = Object.entries(map).flatMap(([key, target]) => {
    const subpath = key.slice(2);
    if (isConditions(target)) {
      const isGenerated = [...CONDITIONS.keys()].some((condition) => {
        const file = target[condition];
        if (typeof file !== 'string' || !layout.isDirectlyIn(subpath, file)) return false;
        const isTypesAlone = Object.keys(target).join() === 'types';
        const looksGenerated = isTypesAlone || sideFiles.includes(path.basename(file));
        if (!layout.kindOf(file)) return looksGenerated || hasFileKey(map, file, layout);
        // A script with a key for its folder and one for its file is common in hand-written maps.
        return hasFileKey(map, file, layout) && (looksGenerated || hasMarker(subpath));
      });
      return isGenerated ? subpath : [];
    }
    const { dir, base } = path.posix.parse(subpath.replace(/\/\*$/, ''));
    const isFileKey = target === layout.root + subpath && sideFiles.includes(base);
    return isFileKey && !current.has(dir) && (!layout.kindOf(target) || hasMarker(dir)) ? dir : [];
  });
  const isPrivateFolder = (name: string): boolean =>
    nameIn(`./${name}`, current) !== undefined &&
    layout.kindOf(layout.folderOf(name)) === 'folder' &&
    !hasMarker(name);
  return names.filter(
    (it) => !current.has(it) && Ingredient.isValidName(it) && !isPrivateFolder(it),
  );
}

/** roux gives each entry point a key by its file name, so that key is evidence of its work. */
function hasFileKey(map: ExportsMap, file: string, layout: Layout): boolean {
  return map[layout.keyOf(file)] === file;
}

/** One ingredient's part of the present map. */
export interface Section {
  map: ExportsMap;
  layout: Layout;
  name: string;
  /** The keys that roux would write now. None, if the folder is no longer an ingredient. */
  own: ReadonlyMap<string, OwnTarget> | undefined;
}

/** What is left of a key's target without roux's part: `undefined` for nothing. */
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
  const own = asConditions<string>(section.own?.get(`./${name}`))[condition];
  if (file === own) return true;
  if (!CONDITIONS.has(condition) || !layout.isDirectlyIn(name, file)) return false;
  // The map knows the present entry point already, so this other file was chosen on purpose.
  if (own && hasFileKey(map, own, layout)) return false;

  const isDeclared = filenamesFor(condition, layout).includes(path.basename(file));
  const isMissing = !layout.kindOf(file);
  // A missing file with a key of its own was an entry point under an earlier declaration.
  if (hasFileKey(map, file, layout)) return isDeclared || isMissing;
  // A missing script may be yet to be built.
  return own ? isMissing && condition !== 'default' : isDeclared;
}

function isGeneratedFileKey(key: string, file: string, section: Section): boolean {
  const { map, layout, name, own } = section;
  if (file === own?.get(key)) return true;
  // It still works, and others may import it.
  if (own && layout.kindOf(file)) return false;

  const declaredKeys = [...layout.entryPointNames].flatMap(([entryPoint, filenames]) =>
    filenames.flatMap((filename) =>
      [true, false].flatMap((isFolder) => fileKeysOf(name, entryPoint, filename, isFolder, layout)),
    ),
  );
  if (declaredKeys.some((each) => each[0] === key && each[1] === file)) return true;
  const conditions = map[`./${name}`];
  return (
    key === layout.keyOf(file) &&
    isConditions(conditions) &&
    Object.entries(conditions).some(
      ([condition, each]) => each === file && isGeneratedCondition(condition, file, section),
    )
  );
}

/** A plain target is short for a `default` condition. */
function asConditions<T extends ExportTarget>(
  target: T | Record<string, T> | undefined,
): Record<string, T | undefined> {
  if (isConditions(target)) return target as Record<string, T>;
  return target ? { default: target } : {};
}

/**
 * Adds roux's conditions to the user's, which win where both have one. The first match counts, so
 * those in `present` keep their order, and a new one for another language goes before the scripts.
 */
export function merge(
  handWritten: ExportTarget | undefined,
  own: OwnTarget | undefined,
  present?: ExportTarget,
): ExportTarget | undefined {
  if (handWritten === null || own === undefined) return handWritten;
  const isPlain = !isConditions(present) && !isConditions(handWritten);
  if (isPlain && (handWritten === undefined || typeof own === 'string')) return handWritten ?? own;

  const theirs = asConditions(handWritten);
  const all = { ...asConditions(own), ...theirs };
  const ranks = [...CONDITIONS.keys()];
  const order = Object.keys(isConditions(present) ? present : theirs);
  for (const condition of ranks.filter((each) => !order.includes(each))) {
    const earlier = ranks.slice(0, ranks.indexOf(condition));
    const at = condition === 'default' ? -1 : order.findIndex((each) => !earlier.includes(each));
    order.splice(at === -1 ? order.length : at, 0, condition);
  }
  return Object.fromEntries(
    order.flatMap((condition) => (condition in all ? [[condition, all[condition]!]] : [])),
  );
}
