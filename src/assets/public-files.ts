// Which of an ingredient's files may be served or copied.

import path from 'node:path';
import {
  childPath,
  contains,
  entriesIn,
  isFile,
  isFolder,
  realPath,
  segmentsBetween,
} from '../fs/disk';
import type { Ingredient } from '../core/model/ingredient';
import { isNormalized } from '../core/model/ingredient-path';

export const STATIC = 'static';

type Holder = Pick<Ingredient, 'path'> & Partial<Ingredient>;

export const isVisible = (name: string): boolean => !name.startsWith('.');

/** The real paths that the public folders would have, if they were no links. */
function publicFolders({ path: folder, entryPoints }: Holder): {
  assets: string;
  statics: string;
} {
  const home = realPath(folder);
  return {
    assets: childPath(home, entryPoints?.assets?.filename ?? 'assets'),
    statics: childPath(home, STATIC),
  };
}

/** Where the file for `/<name>/assets/<way>` may lie, best first. */
export function publicFileCandidates(ingredient: Holder, way: readonly string[]): string[] {
  if (!isNormalized(way) || !way.every(isVisible)) return [];
  const { assets, statics } = publicFolders(ingredient);
  return [
    ...(way[0] === STATIC ? [path.join(statics, ...way.slice(1))] : []),
    path.join(assets, ...way),
  ];
}

/** The file for `/<name>/assets/<way>`. No link leads out of the public folders, or to a dotfile. */
export function findPublicFile(ingredient: Holder, way: readonly string[]): string | undefined {
  const { assets, statics } = publicFolders(ingredient);
  // Where the entry point has another name, a folder called `assets` is private.
  const folders = ingredient.entryPoints?.assets === null ? [statics] : [assets, statics];
  const isPublic = (file: string): boolean =>
    folders.some(
      (folder) => contains(folder, file) && segmentsBetween(folder, file).every(isVisible),
    );
  return publicFileCandidates(ingredient, way)
    .map(realPath)
    .find((file) => isFile(file) && isPublic(file));
}

/** Every way that `findPublicFile` answers, `/`-separated, with its file. */
export function listPublicFiles(ingredient: Ingredient): Map<string, string> {
  const { assets, statics } = publicFolders(ingredient);
  const files = new Map<string, string>();
  function visit(folder: string, way: string[], above: string[]): void {
    if (!isFolder(folder)) return;
    const real = realPath(folder);
    if (above.includes(real) || !(contains(assets, real) || contains(statics, real))) return;
    for (const { name } of entriesIn(real).filter((entry) => isVisible(entry.name))) {
      const file = findPublicFile(ingredient, [...way, name]);
      if (file) files.set([...way, name].join('/'), file);
      else visit(childPath(real, name), [...way, name], [...above, real]);
    }
  }
  visit(assets, [], []);
  visit(statics, [STATIC], []);
  return files;
}
