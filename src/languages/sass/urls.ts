// Which file a `url()` in a style sheet means. Sass leaves it as written, so each tool has its own rule.

import path from 'node:path';
import { publicFileCandidates } from '../../assets/public-files';
import { runSync } from '../../async/task';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import { splitRequest } from '../../core/model/ingredient-path';
import { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { findPackage } from '../../core/resolution/find-package';
import { matchRequest } from '../../core/resolution/lookup';
import { nearestFolderWith } from '../../fs/disk';
import { Memo } from '../../fs/memo';
import { FileFinder } from '../resolver';
import { splitUrl } from '../specifier';
import { urlResolver } from '../url-resolver';

/** Absolute paths of style sheets, best first. */
export interface UrlOrigin {
  /** Those that contain the `url()`. */
  sheets: readonly string[];
  /** The entry points that load them: a path that is passed to a mixin is relative to those. */
  entries: readonly string[];
  /** It is the URL of an `@import`, which may name a package's style sheet. */
  isImport?: boolean;
}

export interface UrlCandidate {
  /** Absolute, with links left as they are. */
  file: string;
  /** What it is relative to. No bundler tries `preview`, the folder that a preview serves `index.css` from. */
  by: 'sheet' | 'name' | 'entry' | 'preview';
}

/** The decoded path of a URL, and its query and fragment. Returns `undefined` if it names no local file. */
export function splitStyleUrl(url: string): { path: string; suffix: string } | undefined {
  const [written, suffix] = splitUrl(url.trim());
  if (/^$|^\/|^[a-z][a-z\d+.-]*:/i.test(written)) return undefined;
  const unescaped = written.replace(/\\(.)/g, '$1');
  try {
    return { path: decodeURIComponent(unescaped), suffix };
  } catch {
    return { path: unescaped, suffix };
  }
}

/** The files that a URL may mean, best first. */
export function* urlCandidates(
  url: string,
  { sheets, entries, isImport }: UrlOrigin,
  settings: Settings,
): Generator<UrlCandidate> {
  const written = splitStyleUrl(url)?.path;
  if (written === undefined) return;
  for (const sheet of sheets) yield { file: path.resolve(sheet, '..', written), by: 'sheet' };

  const imported = isImport && importedSheet(url, sheets[0] ?? entries[0]!, settings);
  if (imported) yield { file: imported, by: 'name' };
  const named = fileNamed(written.replace(/^~/, ''), {
    ...settings,
    from: sheets[0] ?? entries[0],
  });
  if (named) yield { file: named, by: 'name' };
  for (const sheet of entries) yield { file: path.resolve(sheet, '..', written), by: 'entry' };

  const segments = written.replace(/^\.\//, '').split('/');
  const paths = segments[0] === 'assets' ? [segments, segments.slice(1)] : [segments];
  for (const sheet of [...sheets, ...entries]) {
    const folder = nearestFolderWith(INGREDIENT_FILE, path.dirname(sheet));
    const files = folder
      ? paths.flatMap((each) => publicFileCandidates({ path: folder }, each))
      : [];
    for (const file of files) yield { file, by: 'preview' };
  }
}

/** As `check` resolves it: by `exports` or the `style` field, or with `.css` added. */
function importedSheet(url: string, importer: string, settings: Settings): string | undefined {
  const finder = FileFinder.for(settings.memo ?? new Memo());
  const request = urlResolver.parse({ kind: 'css-import', specifier: url }, importer);
  const found =
    request &&
    (urlResolver.resolvePath(request, finder) ?? urlResolver.resolveBare(request, finder));
  return found?.files[0];
}

/** By an ingredient path, or from a package's name. */
function fileNamed(request: string, settings: Settings): string | undefined {
  const { packageName, segments } = splitRequest(request);
  if (segments.length === 0 || !Pantry.isValidName(packageName)) return undefined;
  const target = runSync(matchRequest(request, settings), 'resolveRequest');
  if (target) return path.join(target.ingredient.path, ...target.rest);
  const found = findPackage(packageName, settings);
  return found && path.join(found.folder, ...segments);
}
