import type { Task } from '../io/task';
import { MARKER } from '../model/entry-points';
import { enterAll, rootFolder, type Folder } from './folders';
import { globGroups } from './glob-groups';
import { ListingReader } from './listing-reader';
import { SizeLimit } from './size-limit';

export interface Walk<T> {
  /** What `describe` made of each ingredient, in a stable order. */
  ingredients: T[];
  /** The name of every other folder that was read, the root included. */
  groups: string[];
}

/**
 * Finds the ingredients below `root`, reading each folder once and none inside an ingredient.
 * `describe` gets an ingredient's name and the names in its folder, while other reads are under way.
 */
export function* walk<T>(
  root: string,
  describe: (name: string, names: readonly string[]) => T,
): Task<Walk<T>> {
  const reader = new ListingReader();
  const found: Found<T>[][] = [];
  const foldersByGroup = new Map<string, Folder[]>();
  const limit = new SizeLimit(root, reader);

  /** Reads sibling folders, and gives the base names of those that turn out to be groups. */
  function* sortOut(folders: readonly Folder[]): Task<string[]> {
    const groups: string[] = [];
    const siblings = new Array<Found<T>>(folders.length);
    found.push(siblings);
    yield* limit.beforeReading();
    yield* reader.readEach(folders, (index, listing) => {
      const folder = folders[index]!;
      if (!listing.subfolders) {
        siblings[index] = {
          marker: `${folder.name}/${MARKER}`,
          value: describe(folder.name, listing.names),
        };
        return;
      }
      const below = enterAll(folder, listing.subfolders);
      limit.add(below.length);
      foldersByGroup.set(folder.name, below);
      groups.push(folder.baseName);
    });
    return groups;
  }

  const isRootAGroup = (yield* sortOut([rootFolder(root)])).length > 0;
  const groups = isRootAGroup
    ? yield* globGroups((group) => {
        const folders = foldersByGroup.get(group)!;
        foldersByGroup.delete(group);
        return sortOut(folders);
      })
    : [];
  return {
    ingredients: found
      .flat()
      .sort(byMarker)
      .map(({ value }) => value),
    groups,
  };
}

interface Found<T> {
  marker: string;
  value: T;
}

/** The order of `@retailmenot/roux`, on which the cascade of a generated style sheet can depend. */
function byMarker(a: Found<unknown>, b: Found<unknown>): number {
  return a.marker.localeCompare(b.marker, 'en') || (a.marker < b.marker ? -1 : 1);
}
