import { foldersWithin } from '../discovery/folders';
import { segmentsBetween } from '../io/disk';
import { byText } from '../model/order';
import type { ExportsMap } from './layout';

const NOT_IMPORTED = /^\.|^[A-Z]+$|\.md$|[-.]lock(\.\w+)?$/;

/** The files that could be imported by their own paths without a map, and cannot with this one. */
export function filesClosedBy(map: ExportsMap, folder: string): string[] {
  const openFolders = Object.keys(map).filter((key) => key.endsWith('/*') && map[key] === key);
  const isOpen = (key: string): boolean =>
    key in map || openFolders.some((each) => key.startsWith(each.slice(0, -1)));
  return [...foldersWithin(folder)]
    .flatMap(([each, entries]) =>
      entries
        .filter((entry) => entry.isFile() && !NOT_IMPORTED.test(entry.name))
        .map(({ name }) => [...segmentsBetween(folder, each), name].join('/')),
    )
    .filter((file) => !isOpen(`./${file}`))
    .sort(byText);
}
