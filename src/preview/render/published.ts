// Where a catalog has a file that a page refers to.

import path from 'node:path';
import { findPublicFile } from '../../assets/public-files';
import { openPantry } from '../../core/discovery/location';
import { contains, realPath, segmentsBetween } from '../../fs/disk';
import { memoized } from '../../fs/memo';
import { runSync } from '../../async/task';
import { lookUp } from '../../core/resolution/lookup';
import type { Project } from './project';
import { digest, OWN_FILES } from './urls';

export type Asset = { text: string } | { file: string };

/** Files that no ingredient of the pantry serves, by their way from the catalog's root. */
export type SharedFiles = Map<string, Asset>;

export const COMPILED_NAME = /^index\.(css|js)(\.map)?$/;

/** The way from the catalog's root to a real `file` that its own ingredient serves, if one does. */
export function publicWayOf(file: string, project: Project): string | undefined {
  const { name, folder, settings } = project;
  const place = openPantry(name, folder);
  const root = memoized(settings.memo, realPath, place.root);
  if (!contains(root, file)) return undefined;
  const segments = segmentsBetween(root, file);
  const match = runSync(lookUp(place, segments, settings.tests), 'resolveRequest');
  if (!match) return undefined;
  const { ingredient, rest } = match;
  const way = [rest.slice(1), rest].find((each) => findPublicFile(ingredient, each) === file);
  return way && assetWayOf(ingredient.name, way);
}

/** None, where a compiled file has the name. */
export function assetWayOf(ingredientName: string, way: readonly string[]): string | undefined {
  const inside = way.join('/');
  return COMPILED_NAME.test(inside) ? undefined : path.posix.join(ingredientName, 'assets', inside);
}

/** One way for each file, that is the same from build to build and tells nothing of the machine. */
export function sharedWayOf(file: string, { folder, settings }: Project): string {
  const home = memoized(settings.memo, realPath, folder);
  const place = path.relative(home, path.dirname(file)).replaceAll(path.sep, '/');
  return `${OWN_FILES}/files/${digest(place)}/${path.basename(file)}`;
}
