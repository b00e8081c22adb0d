// What a first map takes from a package's users.

import { foldersWithin } from '../../core/discovery/folders';
import { segmentsBetween } from '../../fs/disk';
import { byText } from '../../core/model/collections';
import type { ExportsMap } from '../../core/declarations/exports';

const NOT_IMPORTED = /^\.|^[A-Z]+$|\.md$|[-.]lock(\.\w+)?$/;

/** Subpaths, without `./`, that resolve where there is no map and do not with this one. */
export interface Closed {
  /** Files, by their exact paths. */
  files: string[];
  /** Paths that `require` completes with an extension or an index file. */
  shortPaths: string[];
}

export function closedBy(map: ExportsMap, folder: string): Closed {
  const openFolders = Object.keys(map).filter((key) => key.endsWith('/*') && map[key] === key);
  const isClosed = (subpath: string): boolean =>
    !(`./${subpath}` in map) &&
    !openFolders.some((each) => `./${subpath}`.startsWith(each.slice(0, -1)));
  const files = [...foldersWithin(folder)].flatMap(([each, entries]) =>
    entries
      .filter((entry) => !entry.isDirectory() && !NOT_IMPORTED.test(entry.name))
      .map(({ name }) => [...segmentsBetween(folder, each), name].join('/')),
  );
  const shortPaths = [...new Set(files.flatMap(shortPathsOf))];
  return {
    files: files.filter(isClosed).sort(byText),
    shortPaths: shortPaths.filter((each) => !(`./${each}` in map)).sort(byText),
  };
}

function shortPathsOf(file: string): string[] {
  const [, stem] = /^(.+)\.(?:js|json|node)$/s.exec(file) ?? [];
  if (!stem) return [];
  const [, folder] = /^(.+)\/(?:index|package)$/s.exec(stem) ?? [];
  return folder ? [stem, folder] : [stem];
}
