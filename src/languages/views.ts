// An application's own templates: its pages, layouts and partials.

import path from 'node:path';
import memoize from 'lodash/memoize';
import once from 'lodash/once';
import uniqBy from 'lodash/uniqBy';
import { MANIFEST } from '../core/declarations/manifest';
import { ancestorsOf, contains, nearestFolderWith, realPath, segmentsBetween } from '../fs/disk';
import type { FileFinder, Found, Request, Resolver } from './resolver';
import { SearchPaths } from './search-paths';
import { isRelative } from './specifier';

/** Where view engines and site generators keep the templates that others include. */
const SUBFOLDERS = ['partials', 'layouts', '_includes'];

export const MISSING_VIEW_ADVICE =
  'Install its pantry, or add its folder to "roux.loadPaths". If your code supplies it, list it in "roux.check.external".';

/** The folder of the package that a view is in. */
export function applicationFolderOf(view: string): string {
  const [folder, cwd] = [path.dirname(view), realPath(process.cwd())];
  return nearestFolderWith(MANIFEST, folder) ?? (contains(cwd, folder) ? cwd : folder);
}

/**
 * Finds an application's templates by name. A view engine's search path is set in code, which the
 * checker and the bundlers cannot see. So they and `createEngine` all follow this one convention.
 */
export class Views {
  readonly #folderOf = memoize(applicationFolderOf, (file) => path.dirname(file));
  readonly #pages: () => string[];
  readonly #applications = once(() => new Set(this.#pages().map((it) => this.#folderOf(it))));

  /** @param files The real paths of the files that the application starts from. */
  constructor(files: readonly string[]) {
    this.#pages = once(() => uniqBy(files, (file) => path.dirname(file)));
  }

  find(request: Request, resolver: Resolver, finder: FileFinder): Found {
    if (isRelative(request.path))
      return (
        (this.#has(request.importer) && resolver.resolvePath(request, finder)) || { files: [] }
      );
    // A pantry may leave a template for the application to supply.
    for (const page of this.#has(request.importer) ? [] : this.#pages()) {
      const declared = SearchPaths.of(page, finder.memo)?.find(request, resolver, finder);
      if (declared?.files[0]) return declared;
    }
    const consulted: string[] = [];
    for (const base of this.basesOf(request)) {
      const candidates = [
        ...resolver.candidates(base, 'partial'),
        [base + path.extname(request.importer)],
      ].filter(([file]) => path.extname(file!) !== '');
      const found = finder.firstOf(base, candidates);
      if (found.files[0]) return { ...found, consulted };
      consulted.push(...candidates.flat());
    }
    return { files: [], consulted };
  }

  /** The paths that a name may stand for, before an extension is added, best first. */
  basesOf({ path: name, importer, entryPoint }: Request): string[] {
    // A partial may have the name of a page. The other engines look in the views folder itself.
    const subfolders = entryPoint === 'handlebars' ? [...SUBFOLDERS, ''] : ['', ...SUBFOLDERS];
    const folders = (this.#has(importer) ? [importer] : this.#pages()).flatMap((view) => {
      const top = this.#folderOf(view);
      const below = [...ancestorsOf(path.dirname(view))].filter(
        (folder) => folder !== top && contains(top, folder),
      );
      // Engines resolve a name from the views folder, so the outermost comes first.
      return [...below.reverse(), top];
    });
    return [...new Set(folders)].flatMap((folder) =>
      subfolders
        .map((each) => path.join(folder, each, name))
        .filter(
          (base) =>
            contains(folder, base) && !segmentsBetween(folder, base).includes('node_modules'),
        ),
    );
  }

  /** Whether a file is in the same package as the pages. */
  #has(file: string): boolean {
    return path.isAbsolute(file) && this.#applications().has(this.#folderOf(file));
  }
}
