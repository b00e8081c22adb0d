import path from 'node:path';
import { entryPointNamesOf } from '../discovery/place';
import { isFolder, realPath, segmentsBetween, upwardFrom } from '../io/disk';
import type { Task } from '../io/task';
import { MARKER } from '../model/entry-points';
import { isNormalized, splitRequest } from '../model/ingredient-path';
import { Pantry } from '../model/pantry';
import type { Settings } from '../resolution/config';
import { findPantry, homeOf, rootOf } from '../resolution/find-pantry';

/** What a watch mode has to watch, to see an import mended. */
export interface Awaited {
  /** The deepest folder on the import's way that exists. */
  folder: string;
  /** What is missing from it. */
  files: string[];
}

export function* awaitedFor(
  request: string,
  key: string,
  settings: Settings,
): Task<Awaited | undefined> {
  const { packageName, segments } = splitRequest(request);
  if (segments.length === 0 || !isNormalized(segments) || !Pantry.isValidName(packageName)) return;
  const pantry = yield* findPantry(packageName, settings);
  if (!pantry) return;
  const target = realPath(path.join(rootOf(pantry), ...segments));
  const folder = [...upwardFrom(target)].find(isFolder)!;
  const [next] = segmentsBetween(folder, target);
  const names = next ? [next] : entryPointNamesOf(homeOf(pantry, settings.memo)).get(key);
  return { folder, files: [MARKER, ...(names ?? [])].map((name) => path.join(folder, name)) };
}
