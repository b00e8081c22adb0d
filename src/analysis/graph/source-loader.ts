import path from 'node:path';
import type { Task } from '../../async/task';
import { unlessInvalid } from '../../core/declarations/declarations';
import { packageOfRoot, type PackageRoot } from '../../core/declarations/manifest';
import { PREVIEW_PARTIAL } from '../../core/model/entry-points';
import type { Pantry } from '../../core/model/pantry';
import { withPantry, type Settings } from '../../core/resolution/config';
import { contains, isFolder, pathIn } from '../../fs/disk';
import type { Listings } from '../../fs/listings';
import { Memo, memoizedRealPath } from '../../fs/memo';
import {
  isTemplateLanguage,
  languageOfSource,
  scanFile,
  templateOf,
  type Language,
} from '../../languages';
import { jsxRuntimeOf } from '../../languages/javascript/resolve';
import { START, type Glob, type Reference } from '../../languages/reference';
import { FileFinder } from '../../languages/resolver';
import { SearchPaths } from '../../languages/search-paths';
import type { Views } from '../../languages/views';
import { allLinksOf, type SourceFile } from './link';
import { Linker } from './linker';
import { IngredientNodes, type IngredientNode } from './nodes';
import { StartingPoints } from './starting-points';

/** Returns `read()`. A caller that watches files may cache the result until `file` changes. */
export type CachedRead = <T>(kind: string, file: string, read: () => T) => T;

/** A reference that is not written in the source. */
const IMPLIED: Reference = { kind: 'module', specifier: '', span: [0, 0], ...START };

interface LoaderOptions {
  cachedRead?: CachedRead;
  /** Set for an application. */
  views?: Views;
}

/** Scans and links source files, each once. */
export class SourceLoader {
  readonly memo = new Memo();
  readonly startingPoints: StartingPoints;
  readonly packageRoot: PackageRoot | undefined;
  readonly nodes: IngredientNodes;
  readonly linker: Linker;
  readonly cachedRead: CachedRead;
  readonly #byFile = new Map<string, SourceFile>();
  readonly #newSources: SourceFile[] = [];
  readonly #sharedPreviewTemplate: string | undefined;

  constructor(
    readonly pantry: Pantry,
    given: Settings,
    { cachedRead = (_kind, _file, read) => read(), views }: LoaderOptions = {},
  ) {
    this.cachedRead = cachedRead;
    const { memo } = this;
    const settings = withPantry({ ...given, memo }, pantry);
    const finder = FileFinder.for(memo);
    this.packageRoot = packageOfRoot(pantry.path, memo);
    // An invalid declaration fails the whole graph, and not each reference.
    if (this.packageRoot) new SearchPaths(this.packageRoot);
    this.startingPoints = new StartingPoints(finder.listings);
    this.nodes = new IngredientNodes(pantry, finder.listings, settings);
    this.linker = new Linker(pantry, this.nodes, finder, settings, views);
    const template = this.startingPoints
      .declaredIn(this.packageRoot)
      .find(({ key }) => key === 'preview.template');
    this.#sharedPreviewTemplate = template && memoizedRealPath(memo, template.file);
  }

  /** The file at a real path, if it has been read. */
  get(file: string): SourceFile | undefined {
    return this.#byFile.get(file);
  }

  /** For a file whose content has changed. If files were added or removed, make a new loader. */
  forget(file: string): void {
    this.#byFile.delete(file);
  }

  /**
   * @param file A real path.
   * @param loadedAs The language of its importer, or of its entry point.
   */
  *read(
    file: string,
    loadedAs: Language | undefined,
    owner: IngredientNode | undefined,
  ): Task<SourceFile> {
    const languages = this.startingPoints.languagesOf(owner?.packageRoot ?? this.packageRoot);
    const guess = languageOfSource(file, loadedAs);
    const isRead = guess && (guess === loadedAs || this.linker.views || languages.reads(guess));
    const language = isRead ? guess : undefined;
    const scan = this.cachedRead(`scan as ${language?.id}`, file, () => scanFile(file, language));
    const { references, inlinePartials = [], ...rest } = scan;
    const hasNames = references.length + rest.computed.length > 0 && language?.id !== 'javaScript';
    const searchPaths = hasNames ? unlessInvalid(() => SearchPaths.of(file, this.memo)) : undefined;
    const source: SourceFile = {
      file,
      language,
      owner,
      inlinePartials,
      searchPaths,
      links: [],
      impliedLinks: [],
      ...rest,
    };
    yield* this.#addLinks(source, references);
    yield* this.#addImpliedLinks(source);
    this.#byFile.set(file, source);
    this.#newSources.push(source);
    return source;
  }

  /** The folders and config files that resolution has relied on since the last call, for a watcher. */
  takeResolutionInputs(): { folders: Set<string>; configs: Set<string> } {
    const { listings } = this.linker.finder;
    const declared = this.startingPoints.declaredIn(this.packageRoot);
    const folders = new Set(declared.map(({ file }) => path.dirname(file)));
    const configs = new Set<string>();
    for (const source of this.#newSources.splice(0)) {
      folders.add(path.dirname(source.file));
      for (const { file, miss, target, consulted = [] } of allLinksOf(source)) {
        for (const each of [file, miss?.base]) if (each) folders.add(path.dirname(each));
        if (target) folders.add(target.folder);
        for (const each of consulted) {
          if (each !== file && each.endsWith('.json') && listings.isFile(each)) configs.add(each);
        }
      }
    }
    // A resolver also lists the folders above the package. Those change all the time, so skip them.
    const own = memoizedRealPath(this.memo, this.packageRoot?.folder ?? this.pantry.path);
    for (const folder of listings.takeNewFolders()) {
      if (contains(own, folder) || (!contains(folder, own) && isFolder(folder)))
        folders.add(folder);
    }
    return { folders, configs };
  }

  *#addLinks(source: SourceFile, references: Reference[]): Task<void> {
    const { file, language, owner } = source;
    const isSharedPreview = file === this.#sharedPreviewTemplate;
    const ownPage = isTemplateLanguage(language) && owner?.ingredient.entryPoints.preview;
    const isOwnPreview = !!ownPage && file.endsWith(pathIn(path.sep, ownPage.filename));
    // Any other page gets HTML that is already rendered, which may come from an example.
    const includesTemplate =
      isOwnPreview &&
      language.includeTakesData &&
      (templateOf(owner.ingredient)?.language ?? language) === language;
    const isPreview = isSharedPreview || isOwnPreview;
    if (isPreview) source.inlinePartials = [...source.inlinePartials, PREVIEW_PARTIAL];

    for (const reference of references) {
      // A preview template includes the previewed ingredient under a fixed name.
      const isPreviewed =
        isPreview && reference.kind === 'partial' && reference.specifier === PREVIEW_PARTIAL;
      if (isPreviewed && (isSharedPreview || !includesTemplate)) continue;
      const meant = isPreviewed ? { ...reference, specifier: owner!.id } : reference;
      const [link, ...others] = yield* this.linker.link(meant, source);
      link.reference = reference;
      source.links.push(link);
      source.impliedLinks.push(...others);
    }
  }

  *#addImpliedLinks(source: SourceFile): Task<void> {
    const { file: importer, computed, impliedLinks } = source;
    const { linker } = this;
    for (const { glob, kind, line, column } of computed) {
      if (!glob) continue;
      const reference: Reference = {
        ...IMPLIED,
        kind,
        specifier: glob.pattern,
        line,
        column,
        // Sass loads only the one file that the specifier turns out to mean.
        isResolveOnly: kind === 'load-css',
      };
      for (const file of matchesOf(glob, path.dirname(importer), linker.finder.listings)) {
        const result = yield* linker.toFile(file, importer, 'path', glob.isData ?? kind === 'url');
        impliedLinks.push({ reference, ...result });
      }
    }
    const specifier = jsxRuntimeOf(importer, linker.finder);
    if (specifier) impliedLinks.push(...(yield* linker.link({ ...IMPLIED, specifier }, source)));
  }
}

function matchesOf({ pattern, excluded }: Glob, folder: string, listings: Listings): string[] {
  const { globSync } = require('glob') as typeof import('glob');
  const { minimatch } = require('minimatch') as typeof import('minimatch');
  // As in Vite, an exclusion that starts with `**` applies outside `folder` too.
  const isExcluded = (match: string): boolean =>
    excluded.some((each) =>
      minimatch(
        each.startsWith('**') ? match.replace(/^(\.\.\/)+/, '') : match,
        path.posix.normalize(each),
      ),
    );
  return globSync(pattern, {
    cwd: folder,
    posix: true,
    ignore: { childrenIgnored: ({ name }) => name === 'node_modules' },
    // Through `listings`, so that a live preview learns which folders to watch.
    fs: { readdirSync: (each) => listings.entriesIn(each.toString()) },
  })
    .filter((match) => !isExcluded(match))
    .map((match) => path.resolve(folder, match))
    .filter((file) => listings.isFile(file))
    .sort();
}
