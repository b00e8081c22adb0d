// Decides which folder holds the components.

import path from 'node:path';
import { groupIntoMap } from '../../core/model/collections';
import { ancestorsOf, childPath, contains, segmentsBetween } from '../../fs/disk';
import type { Library } from './library';

/** What teams call the folder of their components. */
const ROOT_NAME = /^_?(components?|patterns)$/i;

/** Folders of templates that are not the library's components. */
const OTHER_USE =
  /^(_*(tests?|specs?|fixtures|mocks|snapshots)_*|coverage|demos?|docs?|examples?|site|views)$/i;

/** A folder that has this share of the components is the root, whatever the rest are. */
const CLEAR_MAJORITY = 0.9;

export function isForOtherUse(library: Library, folder: string): boolean {
  const segments = segmentsBetween(library.folder, folder);
  const end = segments.findIndex((name) => ROOT_NAME.test(name));
  return segments.slice(0, end === -1 ? undefined : end).some((name) => OTHER_USE.test(name));
}

/**
 * @param parents For each component, the folder that it is in.
 * @throws If several folders could be the root.
 */
export function chooseRoot(library: Library, parents: readonly string[]): string {
  const isBuilt = (folder: string): boolean =>
    library.isIgnored(segmentsBetween(library.folder, folder)[0] ?? '/');
  const unlikely = new Set(
    [...new Set(parents)].filter((it) => isForOtherUse(library, it) || isBuilt(it)),
  );
  const likely = parents.filter((each) => !unlikely.has(each));
  const candidates = rootsOf(library, likely.length > 0 ? likely : parents);
  const total = candidates.reduce((sum, { count }) => sum + count, 0);
  const [first, ...others] = candidates.sort((a, b) => b.count - a.count);
  if (first!.count >= total * CLEAR_MAJORITY) {
    const text = `Components outside ${library.relative(first!.folder)} are left out. Move them there, or pass --root with a folder that holds them all.`;
    for (const { folder } of others)
      if (!contains(first!.folder, folder)) library.note(text, { file: folder });
    return first!.folder;
  }

  const all = { folder: commonFolderOf(candidates.map(({ folder }) => folder)), count: total };
  const lines = [...candidates.filter(({ folder }) => folder !== all.folder), all].map(
    ({ folder, count }) => `  ${library.relative(folder)} (${count})`,
  );
  throw new Error(
    ['Several folders hold components. Choose one with --root:', ...lines].join('\n'),
  );
}

function rootsOf(
  library: Library,
  parents: readonly string[],
): { folder: string; count: number }[] {
  const common = commonFolderOf(parents);
  const isInside = (folder: string): boolean =>
    folder !== library.folder && contains(library.folder, folder);
  const named = [...ancestorsOf(common)]
    .filter(isInside)
    .find((it) => ROOT_NAME.test(path.basename(it)));
  if (named) return [{ folder: named, count: parents.length }];

  const branches = groupIntoMap(parents, (each) => segmentsBetween(common, each)[0]);
  const roots = [...branches].flatMap(([name, inside]) =>
    name === undefined ? { folder: common, count: inside.length } : rootsOf(library, inside),
  );
  // Below one folder such as `src`, the branches are groups such as `atoms` and `molecules`.
  const areGroups =
    (common !== library.folder || branches.has(undefined)) &&
    roots.every(({ folder }) => folder === common || !ROOT_NAME.test(path.basename(folder))) &&
    [...branches].some(([name, inside]) =>
      inside.includes(name ? childPath(common, name) : common),
    );
  return areGroups ? [{ folder: common, count: parents.length }] : roots;
}

function commonFolderOf(folders: readonly string[]): string {
  return [...ancestorsOf(folders[0]!)].find((top) => folders.every((it) => contains(top, it)))!;
}
