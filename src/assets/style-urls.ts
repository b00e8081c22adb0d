// Which file a `url()` in a style sheet means. Sass leaves it as written, so tools have to guess.

import path from 'node:path';
import { isFile, nearestFolderWith } from '../fs/disk';
import { runSync } from '../async/task';
import { MARKER } from '../core/model/entry-points';
import { splitRequest } from '../core/model/ingredient-path';
import { Pantry } from '../core/model/pantry';
import type { Settings } from '../core/resolution/config';
import { findPackage } from '../core/resolution/find-package';
import { findTarget } from '../core/resolution/lookup';
import { publicFileCandidates } from './public-files';

/** Absolute paths of style sheets, best first. */
export interface UrlOrigin {
  /** Those that wrote the `url()`. */
  writers: readonly string[];
  /** The entry points that load them: a path that is passed to a mixin is meant from there. */
  entries: readonly string[];
}

export interface UrlCandidate {
  /** Absolute, with links left as they are. */
  file: string;
  /** No bundler looks in a `preview` place: it is where the preview's own `index.css` is served. */
  by: 'writer' | 'name' | 'entry' | 'preview';
}

/** The decoded path of a URL, and its query and fragment. None for one that names no local file. */
export function splitStyleUrl(url: string): { way: string; suffix: string } | undefined {
  const [, written = '', suffix = ''] = /^([^?#]*)([^]*)/.exec(url.trim())!;
  if (/^$|^\/|^[a-z][a-z\d+.-]*:/i.test(written)) return undefined;
  const way = written.replace(/\\(.)/g, '$1');
  try {
    return { way: decodeURIComponent(way), suffix };
  } catch {
    return { way, suffix };
  }
}

/** The first of `urlCandidates` that is a file. */
export function findUrlFile(
  url: string,
  origin: UrlOrigin,
  settings: Settings,
): UrlCandidate | undefined {
  for (const place of urlCandidates(url, origin, settings)) if (isFile(place.file)) return place;
  return undefined;
}

/** Where the file may lie, best first. */
export function* urlCandidates(
  url: string,
  { writers, entries }: UrlOrigin,
  settings: Settings,
): Generator<UrlCandidate> {
  const { way } = splitStyleUrl(url) ?? {};
  if (way === undefined) return;
  for (const sheet of writers) yield { file: path.resolve(sheet, '..', way), by: 'writer' };

  const named = fileNamed(way.replace(/^~/, ''), { ...settings, from: writers[0] ?? entries[0] });
  if (named) yield { file: named, by: 'name' };
  for (const sheet of entries) yield { file: path.resolve(sheet, '..', way), by: 'entry' };

  const segments = way.replace(/^\.\//, '').split('/');
  const ways = segments[0] === 'assets' ? [segments, segments.slice(1)] : [segments];
  for (const sheet of [...writers, ...entries]) {
    const folder = nearestFolderWith(MARKER, path.dirname(sheet));
    const files = folder
      ? ways.flatMap((each) => publicFileCandidates({ path: folder }, each))
      : [];
    for (const file of files) yield { file, by: 'preview' };
  }
}

/** By an ingredient path, or from a package's name. */
function fileNamed(request: string, settings: Settings): string | undefined {
  const { packageName, segments } = splitRequest(request);
  if (segments.length === 0 || !Pantry.isValidName(packageName)) return undefined;
  const target = runSync(findTarget(request, settings), 'resolveRequest');
  if (target) return path.join(target.ingredient.path, ...target.rest);
  const found = findPackage(packageName, settings);
  return found && path.join(found.folder, ...segments);
}
