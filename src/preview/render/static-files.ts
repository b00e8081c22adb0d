// The folders in `roux.preview.static`, which the catalog publishes at its root.

import path from 'node:path';
import { isVisible } from '../../assets/public-files';
import { segmentsOf, urlPathOf } from '../../assets/url-path';
import type { StaticFolder } from '../../core/declarations/sources';
import { foldersWithin, isSearched } from '../../core/discovery/folders';
import { CATALOG_RECORD } from '../../core/model/entry-points';
import { isNormalized } from '../../core/model/ingredient-path';
import { contains, isFile, realPath, segmentsBetween } from '../../fs/disk';
import type { Track } from '../../fs/file-cache';

/** A URL in an attribute, a `srcset`, a `url()` or a script, that starts at the root or climbs to it. */
const ROOTED_URL = /(?<=["'(]|[\w.], )(?:\/|(?:\.\.\/)+)([^"'()\s<>?#,/][^"'()\s<>?#,]*)/g;

/** Where a URL is used, and not shown as text: in a tag, a style sheet or a script. */
const MARKUP = /<(style|script)\b.*?(<\/\1|$)|<[a-z][^<>]*/gis;

/** The real path of the file at a site path. It is never a dotfile, or outside its folder. */
export function findStaticFile(
  folders: readonly StaticFolder[],
  segments: readonly string[],
  track?: Track,
): string | undefined {
  if (!isNormalized(segments)) return undefined;
  for (const { mount, folder } of folders) {
    if (!mount.every((each, index) => each === segments[index])) continue;
    const given = path.join(folder, ...segments.slice(mount.length));
    track?.(given);
    const [top, file] = [realPath(folder), realPath(given)];
    if (contains(top, file) && segmentsBetween(top, file).every(isSearched) && isFile(file))
      return file;
  }
  return undefined;
}

/** The real path of each file, by its site path. A built catalog in a static folder is left out. */
export function listStaticFiles(folders: readonly StaticFolder[]): Map<string, string> {
  const files = new Map<string, string>();
  for (const { mount, folder: top } of folders) {
    const catalogs: string[] = [];
    for (const [folder, entries] of foldersWithin(top)) {
      if (entries.some(({ name }) => name === CATALOG_RECORD)) catalogs.push(folder);
      if (catalogs.some((each) => contains(each, folder))) continue;
      for (const { name } of entries.filter((entry) => isVisible(entry.name))) {
        const segments = [...mount, ...segmentsBetween(top, folder), name];
        const file = findStaticFile(folders, segments);
        if (file) files.set(segments.join('/'), file);
      }
    }
  }
  return files;
}

/**
 * Makes the URLs of published files relative, so that a catalog works in any folder of a host.
 *
 * @param root The relative URL of the catalog's root.
 * @param sitePathOf Where the file for a path from the root is published, if it is.
 */
export async function withRelativeUrls(
  html: string,
  root: string,
  sitePathOf: (segments: string[]) => Promise<string | undefined>,
): Promise<string> {
  const sitePaths = new Map<string, string | undefined>();
  for (const [, url = ''] of (html.match(MARKUP) ?? []).join('>').matchAll(ROOTED_URL)) {
    const segments = !sitePaths.has(url) && segmentsOf(`/${url}`);
    if (segments) sitePaths.set(url, await sitePathOf(segments));
  }
  const relative = (written: string, url: string): string => {
    const sitePath = sitePaths.get(url);
    return sitePath === undefined ? written : root + urlPathOf(sitePath);
  };
  return html.replace(MARKUP, (markup) => markup.replace(ROOTED_URL, relative));
}
