// Which targets of a map are roux's: those that point into the ingredient that their key names.

import path from 'node:path';
import { Ingredient } from '../model/ingredient';
import { CONDITIONS, type OwnTarget } from './ingredient-keys';
import { isConditions, type ExportsMap, type ExportTarget, type Layout } from './layout';

/** Which of `names` a key leads to or into. */
export function nameIn(key: string, names: ReadonlySet<string>): string | undefined {
  for (let name = key.slice(2); !/^[./]?$/.test(name); name = path.posix.dirname(name)) {
    if (names.has(name)) return name;
  }
  return undefined;
}

/**
 * The ingredients that the map has keys for, told by the keys alone, since some may be gone.
 * A key such as `./utils` for a folder that never was an ingredient must not pass for one.
 */
export function namesWrittenIn(map: ExportsMap, layout: Layout): string[] {
  const sideFiles = [...layout.entryPointNames].flatMap(([key, files]) =>
    key === 'javaScript' ? [] : files,
  );
  const names = Object.entries(map).flatMap(([key, target]) => {
    const way = key.slice(2);
    if (isConditions(target)) {
      const isWritten = [...CONDITIONS.keys()].some((condition) => {
        const file = target[condition];
        if (!layout.isInside(way, file)) return false;
        const hasFileKey = map[`./${file.slice(layout.root.length)}`] === file;
        const isTypesAlone = Object.keys(target).join() === 'types';
        const looksWritten = isTypesAlone || sideFiles.includes(path.basename(file));
        return hasFileKey || (looksWritten && !layout.kindOf(file));
      });
      return isWritten ? way : [];
    }
    const { dir, base } = path.posix.parse(way.replace(/\/\*$/, ''));
    const isFileKey = target === layout.root + way && sideFiles.includes(base);
    return isFileKey && !layout.kindOf(target) ? dir : [];
  });
  return names.filter(Ingredient.isValidName);
}

/** What is left of a target without roux's part: `undefined` for nothing. */
export function othersPart(
  target: ExportTarget | undefined,
  name: string,
  layout: Layout,
): ExportTarget | undefined {
  if (!isConditions(target)) return layout.isInside(name, target) ? undefined : target;
  const kept = Object.entries(target).filter(
    ([condition, file]) =>
      !layout.isInside(name, file) || (!CONDITIONS.has(condition) && layout.kindOf(file)),
  );
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** Puts roux's conditions around the others, which keep their order and win where both have one. */
export function merge(
  others: ExportTarget | undefined,
  own: OwnTarget | undefined,
): ExportTarget | undefined {
  if (others === undefined) return own;
  if (others === null || own === undefined) return others;
  if (typeof own === 'string') {
    return isConditions(others) ? merge(others, { default: own }) : others;
  }
  const theirs = isConditions(others) ? others : { default: others };
  const leading = [...CONDITIONS.keys()].slice(0, -1);
  const firstOther = Object.keys(theirs).findIndex((condition) => !leading.includes(condition));
  const rest = firstOther === -1 ? [] : Object.keys(theirs).slice(firstOther);
  const order = [...leading.filter((condition) => !rest.includes(condition)), ...rest, 'default'];
  const all = { ...own, ...theirs };
  return Object.fromEntries(
    order.flatMap((condition) => (condition in all ? [[condition, all[condition]!]] : [])),
  );
}
