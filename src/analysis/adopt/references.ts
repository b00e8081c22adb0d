// Follows a library's own references, before it is a pantry.

import { splitRequest } from '../../core/model/ingredient-path';
import { languageOfSource, type Language } from '../../languages';
import { isModule, isSassLoad, ScanError, type Reference } from '../../languages/reference';
import { installedPackageOf } from '../../languages/resolver';
import { SearchPaths } from '../../languages/search-paths';
import { isRelative } from '../../languages/specifier';
import type { Library } from './library';
import type { InferredPaths } from './search-paths';

export interface Source {
  language: Language | undefined;
  /** The files of the package that it loads. */
  loads: { file: string; isByPath: boolean }[];
  /** Whether it loads a dependency, of which nothing is known. */
  usesDependency: boolean;
  unresolved: Reference[];
}

type Target = { file: string; isByPath: boolean } | 'dependency' | undefined;

export class References {
  readonly sources = new Map<string, Source>();

  constructor(
    private readonly library: Library,
    private readonly inferred: InferredPaths,
  ) {}

  /** The file, and all that it loads, at any depth. */
  closureOf(start: string, language: Language): Set<string> {
    const reached = new Map<string, Language | undefined>([[start, language]]);
    for (const [file, loadedAs] of reached) {
      if (!this.sources.has(file)) this.sources.set(file, this.#read(file, loadedAs));
      const source = this.sources.get(file)!;
      for (const each of source.loads)
        if (!reached.has(each.file)) reached.set(each.file, source.language);
    }
    return new Set(reached.keys());
  }

  #read(file: string, loadedAs: Language | undefined): Source {
    const language = languageOfSource(file, loadedAs);
    const source: Source = { language, loads: [], usesDependency: false, unresolved: [] };
    const text = this.library.textOf(file);
    // Parsing a script is slow, and only its relative imports matter here.
    if (!language || (language.id === 'javaScript' && !/["']\.\.?\//.test(text))) return source;
    try {
      const { references, computed } = language.scan(text, file);
      if (computed.some(({ kind }) => kind === 'partial')) this.inferred.fromStringsIn(text);
      for (const reference of references) {
        const { kind, specifier, hasFallback, isData } = reference;
        if (!(kind === 'partial' || isSassLoad(kind) || (isModule(kind) && isRelative(specifier))))
          continue;
        if (specifier.startsWith('sass:')) continue;
        const target = this.#resolve(reference, file, language);
        if (target === 'dependency') source.usesDependency = true;
        else if (target && !isData) source.loads.push(target);
        else if (!target && !hasFallback) source.unresolved.push(reference);
      }
    } catch (error) {
      // `check` reports it.
      if (!(error instanceof ScanError)) throw error;
    }
    return source;
  }

  #resolve(reference: Reference, importer: string, language: Language): Target {
    const { library, inferred } = this;
    const { finder } = library;
    const resolver = language.resolverFor(reference.kind);
    const request = resolver.parse(reference, importer);
    if (!request) return 'dependency';

    const [byPath] = resolver.resolvePath(request, finder)?.files ?? [];
    if (byPath)
      return installedPackageOf(byPath) === installedPackageOf(importer)
        ? { file: byPath, isByPath: true }
        : 'dependency';
    if (isRelative(request.path)) return undefined;

    const declared = SearchPaths.of(importer, finder.memo)?.find(request, resolver, finder);
    const known = declared?.files[0] ?? inferred.ingredientFileOf(request, resolver);
    if (known) return { file: known, isByPath: false };
    if (language.id === 'sass' && library.hasPackage(splitRequest(request.path).packageName))
      return 'dependency';
    const file = inferred.inPackage(request, resolver);
    if (file) return { file, isByPath: false };
    return inferred.inDependency(request, resolver) ? 'dependency' : undefined;
  }
}
