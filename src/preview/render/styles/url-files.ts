// Which file a `url()` may publish.

import path from 'node:path';
import { isVisible } from '../../../assets/public-files';
import { urlCandidates, type UrlOrigin, type UrlCandidate } from '../../../assets/style-urls';
import { enclosingPackage } from '../../../core/declarations/manifest';
import { contains, isFile, nearestFolderWith, realPath, segmentsBetween } from '../../../fs/disk';
import { MARKER } from '../../../core/model/entry-points';
import type { Project } from '../project';
import type { Track } from '../outputs';

const IN_INSTALLED_PACKAGE = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/.][^\\/]*(?=[\\/])/;

/** Its real path. It is never a dotfile, and lies in a package that the style sheet reaches. */
export function findPublishable(
  url: string,
  origin: UrlOrigin,
  project: Project,
  track: Track,
): string | undefined {
  const { folder, settings } = project;
  const packageOf = (file: string): string | undefined =>
    enclosingPackage(path.dirname(file), settings.memo)?.folder;
  const homes = [folder, ...[...origin.writers, ...origin.entries].map(packageOf)];

  for (const { file, by } of candidatesFor(url, origin, homes, project)) {
    track(file);
    if (!isFile(file)) continue;
    const real = realPath(file);
    const reached = [
      ...homes,
      IN_INSTALLED_PACKAGE.exec(file)?.[0],
      by === 'name' ? packageOf(file) : undefined,
      // An ingredient may be a link to a folder elsewhere.
      ...origin.writers.map((sheet) => nearestFolderWith(MARKER, path.dirname(sheet))),
    ];
    const isInside = (home: string | undefined): boolean =>
      !!home && liesOpenIn(realPath(home), real);
    if (isVisible(path.basename(file)) && reached.some(isInside)) return real;
  }
  return undefined;
}

/** A URL from the root is the application's to serve, and the package is its likely source. */
function candidatesFor(
  url: string,
  origin: UrlOrigin,
  homes: readonly (string | undefined)[],
  { settings }: Project,
): Iterable<UrlCandidate> {
  if (!/^\/[^/]/.test(url)) return urlCandidates(url, origin, settings);
  const writers = [...new Set(homes)].flatMap((home) => (home ? path.join(home, 'index') : []));
  return urlCandidates(url.slice(1), { writers, entries: [] }, settings);
}

function liesOpenIn(folder: string, file: string): boolean {
  return contains(folder, file) && segmentsBetween(folder, file).every(isVisible);
}
