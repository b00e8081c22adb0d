// Decides which files may be served or copied. An ingredient's `assets` entry point is published at
// `/<ingredient>/assets/`, and its `static` folder at `/<ingredient>/assets/static/`.

import path from 'node:path';
import { enclosingPackage } from '../core/declarations/manifest';
import { entryPointNamesIn, entryPointNamesOf } from '../core/discovery/location';
import type { Ingredient } from '../core/model/ingredient';
import { isNormalized } from '../core/model/ingredient-path';
import {
  childPath,
  contains,
  entriesIn,
  isFile,
  isFolder,
  pathIn,
  realPath,
  segmentsBetween,
} from '../fs/disk';

export const STATIC = 'static';

/** An ingredient, or only its folder. */
type IngredientFolder = Pick<Ingredient, 'path'> & Partial<Ingredient>;

export const isVisible = (name: string): boolean => !name.startsWith('.');

/** The paths of the two public folders. A symlink at either path is not resolved. */
function publicFolders(ingredient: IngredientFolder): { assets: string; statics: string } {
  const folder = realPath(ingredient.path);
  const assets = pathIn(folder, assetsNameOf(ingredient));
  return { assets, statics: childPath(folder, STATIC) };
}

function assetsNameOf({ path: folder, entryPoints }: IngredientFolder): string {
  if (entryPoints) return entryPoints.assets?.filename ?? 'assets';
  const names = entryPointNamesIn(folder, entryPointNamesOf(enclosingPackage(folder))).get(
    'assets',
  )!;
  return names.find((name) => isFolder(childPath(folder, name))) ?? names[0]!;
}

/** The files that `/<ingredient>/assets/<segments>` may refer to, in order of preference. */
export function publicFileCandidates(
  ingredient: IngredientFolder,
  segments: readonly string[],
): string[] {
  if (!isNormalized(segments) || !segments.every(isVisible)) return [];
  const { assets, statics } = publicFolders(ingredient);
  const asset = path.join(assets, ...segments);
  return segments[0] === STATIC ? [path.join(statics, ...segments.slice(1)), asset] : [asset];
}

/**
 * The real path of the file for `/<ingredient>/assets/<segments>`. It is never a dotfile or outside
 * the public folders, even through a symlink.
 */
export function findPublicFile(
  ingredient: IngredientFolder,
  segments: readonly string[],
): string | undefined {
  const { assets, statics } = publicFolders(ingredient);
  // If the entry point has another name, a folder called `assets` is private.
  const folders = ingredient.entryPoints?.assets === null ? [statics] : [assets, statics];
  const isPublic = (file: string): boolean =>
    folders.some(
      (folder) => contains(folder, file) && segmentsBetween(folder, file).every(isVisible),
    );
  return publicFileCandidates(ingredient, segments)
    .map(realPath)
    .find((file) => isFile(file) && isPublic(file));
}

/** Maps the URL path of each public file, relative to `assets/`, to its real path. */
export function listPublicFiles(ingredient: Ingredient): Map<string, string> {
  const { assets, statics } = publicFolders(ingredient);
  const files = new Map<string, string>();
  function visit(folder: string, segments: string[], ancestors: string[]): void {
    if (!isFolder(folder)) return;
    const real = realPath(folder);
    if (ancestors.includes(real) || !(contains(assets, real) || contains(statics, real))) return;
    for (const { name } of entriesIn(real).filter((entry) => isVisible(entry.name))) {
      const file = findPublicFile(ingredient, [...segments, name]);
      if (file) files.set([...segments, name].join('/'), file);
      else visit(childPath(real, name), [...segments, name], [...ancestors, real]);
    }
  }
  visit(assets, [], []);
  visit(statics, [STATIC], []);
  return files;
}
