// A URL is for a browser to follow, so a build may pass where it leads nowhere.

import path from 'node:path';
import { urlPathOf } from '../../assets/url-path';
import { isRelative } from '../graph/candidates';
import type { Link, SourceFile } from '../graph/link';
import { readRequest } from '../graph/requests';
import { urlPlacesFinder } from '../graph/style-urls';
import type { ModuleGraph } from '../graph/module-graph';
import { isFile } from '../../fs/disk';
import { nearestFile } from './misses';
import type { Finding } from './rules';

/** For a link that does not lead to a file from the one that holds it. */
export function urlChecker(survey: ModuleGraph): (link: Link, source: SourceFile) => Finding {
  const placesOf = urlPlacesFinder(survey);

  return (link, source) => {
    const { request, kind, miss } = link;
    const { name, suffix } = readRequest(link, source.file)!;
    // A server may supply a style sheet, and a script may name a folder.
    if (kind === 'css-import' && !isRelative(name)) return undefined;
    if (source.language === 'javaScript' && path.extname(name) === '') return undefined;

    const places = source.language === 'sass' ? placesOf(request, source.file) : [];
    const [place, ...others] = places.filter(({ file }) => isFile(file));
    if (place && place.by !== 'preview') return undefined;
    if (place) {
      const way = path.relative(path.dirname(source.file), place.file).replaceAll(path.sep, '/');
      const meant = urlPathOf(way) + suffix;
      const text = `"${request}" is meant from the assets folder, where only a preview looks.`;
      // A sheet that several ingredients load may mean a file of each.
      const isSure = others.every(({ file }) => file === place.file);
      return ['dead-url', `${text} Write "${meant}".`, isSure ? meant : undefined];
    }
    const base = miss?.kind === 'file' ? miss.base : path.resolve(source.file, '..', name);
    const nearest = nearestFile(name, base);
    const mend = nearest
      ? `Did you mean "${nearest}${suffix}"?`
      : 'Create it, or correct the path.';
    return ['dead-url', `"${request}" leads nowhere: there is no such file. ${mend}`];
  };
}
