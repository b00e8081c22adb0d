// Follows a library's own references, and infers the load paths and aliases that they imply.

import path from 'node:path';
import once from 'lodash/once';
import { groupIntoMap } from '../../core/model/collections';
import { splitRequest } from '../../core/model/ingredient-path';
import { ancestorsOf, childPath, contains, isFolder, segmentsBetween } from '../../fs/disk';
import { languageOfSource, type Language } from '../../languages';
import { isModule, isSassLoad, ScanError, type Reference } from '../../languages/reference';
import { installedPackageOf, type Request, type Resolver } from '../../languages/resolver';
import { SearchPaths } from '../../languages/search-paths';
import { isRelative } from '../../languages/specifier';
import type { Library } from './library';
import { oneOrList } from './names';

/** The start of a name that cannot be a folder's: `@atoms/`, `~ui/`, `theme:` or `theme::`. */
const NAMESPACE = /^([@~#$][^/]*\/|[\w-]+::?)(.+)$/;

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
  readonly #loadPaths = new Set<string>();
  readonly #aliases = new Map<string, Set<string>>();

  /** @param entryIn The entry point in a language of the component in a folder, if there is one. */
  constructor(
    private readonly library: Library,
    private readonly root: string,
    private readonly entryIn: (folder: string, key: string) => string | undefined,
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

  declare(): void {
    const { library } = this;
    const loadPaths = [...this.#loadPaths].map((folder) => library.relative(folder));
    if (loadPaths.length > 0) library.declare(['loadPaths'], loadPaths);
    for (const [key, targets] of this.#aliases)
      library.declare(['aliases', key], oneOrList([...targets].sort()));
  }

  #read(file: string, loadedAs: Language | undefined): Source {
    const language = languageOfSource(file, loadedAs);
    const source: Source = { language, loads: [], usesDependency: false, unresolved: [] };
    const text = this.library.textOf(file);
    // Parsing a script is slow, and only its relative imports matter here.
    if (!language || (language.id === 'javaScript' && !/["']\.\.?\//.test(text))) return source;
    try {
      for (const reference of language.scan(text, file).references) {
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
    const { library } = this;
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

    const own =
      request.path.startsWith(`${library.name}/`) && request.path.slice(library.name.length);
    const file =
      SearchPaths.of(importer, finder.memo)?.find(request, resolver, finder)?.files[0] ??
      (own ? this.#fileAt(path.join(this.root, own), request, resolver) : undefined);
    if (file) return { file, isByPath: false };
    const { packageName } = splitRequest(request.path);
    const isDependency = this.#isDependency(packageName);
    if (isDependency && language.id === 'sass') return 'dependency';
    const inferred = this.#infer(request, resolver);
    if (inferred) return { file: inferred, isByPath: false };
    if (!isDependency) return undefined;
    // A template engine does not look in `node_modules`.
    if (library.dependencies.includes(packageName) && request.path !== packageName)
      this.#addAlias(`${packageName}/*`, `${packageName}/*`);
    return 'dependency';
  }

  #isDependency(name: string): boolean {
    const { dependencies, folder } = this.library;
    const isInstalled = (top: string): boolean => isFolder(path.join(top, 'node_modules', name));
    return (
      dependencies.includes(name) || (name !== '' && [...ancestorsOf(folder)].some(isInstalled))
    );
  }

  /** Finds a file whose path ends as the specifier does. The rest of that path is the declaration. */
  #infer(request: Request, resolver: Resolver): string | undefined {
    const [asLoadPath] = this.#matchesOf(request.path, request, resolver);
    if (asLoadPath) {
      this.#loadPaths.add(asLoadPath.folder);
      return asLoadPath.file;
    }
    const [, prefix, rest = ''] = NAMESPACE.exec(request.reference.specifier) ?? [];
    if (!prefix) return undefined;
    const matches = this.#matchesOf(rest, request, resolver);
    const isNamed = ({ folder }: { folder: string }): boolean =>
      path.basename(folder).endsWith(prefix.replace(/\W/g, ''));
    const match = matches.find(isNamed) ?? matches[0];
    if (match)
      this.#addAlias(
        `${prefix}*`,
        `./${path.posix.join(this.library.relative(match.folder), '*')}`,
      );
    return match?.file;
  }

  /** The folders from which `name` leads to a file, the most likely first. */
  #matchesOf(
    name: string,
    request: Request,
    resolver: Resolver,
  ): { folder: string; file: string }[] {
    const segments = name.split('/');
    if (segments.includes('..')) return [];
    const folders = (this.#pathsByStem().get(stemOf(segments.at(-1)!)) ?? []).map((each) =>
      path.resolve(each, '../'.repeat(segments.length)),
    );
    // A component's folder stands for its entry point, so one group serves all its components.
    const distance = (folder: string): number =>
      (contains(this.root, folder) || contains(folder, this.root) ? 0 : 1000) +
      (this.#loadPaths.has(folder) ? 0 : 100) +
      segmentsBetween(this.library.folder, folder).length;
    return [...new Set(folders)]
      .filter((folder) => contains(this.library.folder, folder))
      .sort((a, b) => distance(a) - distance(b))
      .flatMap((folder) => {
        const file = this.#fileAt(path.join(folder, name), request, resolver);
        return file ? { folder, file } : [];
      });
  }

  #fileAt(
    base: string,
    { reference, entryPoint }: Request,
    resolver: Resolver,
  ): string | undefined {
    const [file] = this.library.finder.firstOf(
      base,
      resolver.candidates(base, reference.kind),
    ).files;
    return file ?? this.entryIn(base, entryPoint);
  }

  #addAlias(key: string, target: string): void {
    this.#aliases.set(key, (this.#aliases.get(key) ?? new Set<string>()).add(target));
  }

  /** Every file and folder of the package. */
  readonly #pathsByStem = once(() => {
    const paths = [...this.library.folders].flatMap(([folder, names]) => [
      folder,
      ...names.map((name) => childPath(folder, name)),
    ]);
    return groupIntoMap(paths, (each) => stemOf(path.basename(each)));
  });
}

function stemOf(name: string): string {
  return name.replace(/^_|\..*/g, '');
}
