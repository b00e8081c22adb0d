// Where things are in a catalog. A "site path" is a `/`-separated path from the catalog's root.

import { createHash } from 'node:crypto';
import path from 'node:path';
import { findPublicFile } from '../../assets/public-files';
import { runSync } from '../../async/task';
import { openPantry } from '../../core/discovery/location';
import { lookUp } from '../../core/resolution/lookup';
import { contains, realPath, segmentsBetween } from '../../fs/disk';
import { memoized } from '../../fs/memo';
import type { ResolvedOptions } from './options';

/** The folder of the catalog's own files. No valid ingredient name has an `@`. */
export const INTERNAL_FOLDER = '@roux';

/** Stands for the catalog's root in styles that a script imports, until the script runs. */
export const ROOT_MARK = 'roux-root:/';

/** The compiled files in an ingredient's `assets` URL. They hide public files of the same name. */
export const COMPILED_NAME = /^index\.(css|js)(\.map)?$/;

export type Asset = { text: string } | { file: string };

/** Files that previews refer to and that no ingredient of the pantry serves, by site path. */
export type SharedFiles = Map<string, Asset>;

export function folderUrl(name: string): string {
  return name === '' ? '' : `${name.split('/').map(encodeURIComponent).join('/')}/`;
}

/** The relative URL of the root, from a page that is `depth` folders down. */
export function rootFrom(depth: number): string {
  return '../'.repeat(depth) || './';
}

/** The relative URL of the root, from an ingredient's pages. */
export function rootFromIngredient(name: string): string {
  return rootFrom(name === '' ? 0 : name.split('/').length);
}

export function digest(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 12);
}

/** The site path of the folder with an ingredient's public and compiled files. */
export function assetsFolderOf(ingredientName: string): string {
  return path.posix.join(ingredientName, 'assets');
}

/** The site path of an ingredient's public file, unless a compiled file hides it. */
export function assetSitePath(
  ingredientName: string,
  segments: readonly string[],
): string | undefined {
  const name = segments.join('/');
  return COMPILED_NAME.test(name)
    ? undefined
    : path.posix.join(assetsFolderOf(ingredientName), name);
}

/** The site path of `file`, a real path, if it is a public file of one of the pantry's ingredients. */
export function publicSitePath(
  file: string,
  { name, folder, settings }: ResolvedOptions,
): string | undefined {
  const pantry = openPantry(name, folder);
  const root = memoized(settings.memo, realPath, pantry.root);
  if (!contains(root, file)) return undefined;
  const match = runSync(
    lookUp(pantry, segmentsBetween(root, file), settings.predicates),
    'resolveRequest',
  );
  if (!match) return undefined;
  const { ingredient, rest } = match;
  const segments = [rest.slice(1), rest].find((each) => findPublicFile(ingredient, each) === file);
  return segments && assetSitePath(ingredient.name, segments);
}

/** The site path of any other file. It is the same in every build, and shows no folder's name. */
export function sharedSitePath(file: string, { folder, settings }: ResolvedOptions): string {
  const packageRoot = memoized(settings.memo, realPath, folder);
  const parent = path.relative(packageRoot, path.dirname(file)).replaceAll(path.sep, '/');
  return `${INTERNAL_FOLDER}/files/${digest(parent)}/${path.basename(file)}`;
}
