// Infers the load paths and aliases that a library's own references imply.

import path from 'node:path';
import once from 'lodash/once';
import { groupIntoMap } from '../../core/model/collections';
import { splitRequest } from '../../core/model/ingredient-path';
import { childPath, contains, segmentsBetween } from '../../fs/disk';
import type { Request, Resolver } from '../../languages/resolver';
import type { Library } from './library';
import { oneOrList } from './names';

/** The start of a name that cannot be a folder's: `@atoms/`, `~ui/`, `theme:` or `theme::`. */
const NAMESPACE = /^([@~#$][^/]*\/|[\w-]+::?)(.+)$/;

/** Where a dependency may keep the templates that others load. */
const DEPENDENCY_FOLDERS = ['dist', '', 'src', 'lib'];

export class InferredPaths {
  readonly #loadPaths = new Set<string>();
  readonly #aliases = new Map<string, Set<string>>();

  /** @param entryIn The entry point in a language of the component in a folder, if there is one. */
  constructor(
    private readonly library: Library,
    private readonly root: string,
    private readonly entryIn: (folder: string, key: string) => string | undefined,
  ) {}

  declare(): void {
    const { library } = this;
    const loadPaths = [...this.#loadPaths].map((folder) => library.relative(folder));
    if (loadPaths.length > 0) library.declare(['loadPaths'], loadPaths);
    for (const [key, targets] of this.#aliases)
      library.declare(['aliases', key], oneOrList([...targets].sort()));
  }

  /** For a specifier that starts with the library's name, and so needs no declaration. */
  ingredientFileOf(request: Request, resolver: Resolver): string | undefined {
    const { packageName, segments } = splitRequest(request.path);
    if (packageName !== this.library.name) return undefined;
    return this.#fileAt(path.join(this.root, ...segments), request, resolver);
  }

  /** Adds an alias if a listed dependency has the file, since an engine does not look there. */
  inDependency(request: Request, resolver: Resolver): boolean {
    const { library } = this;
    const { packageName: top, segments } = splitRequest(request.path);
    if (segments.length === 0) return library.hasPackage(top);
    const has = (name: string, inside: string): boolean => {
      const folder = library.installedFolderOf(name);
      return !!folder && !!this.#fileAt(path.join(folder, inside, request.path), request, resolver);
    };
    const [target] = library.dependencies.includes(top)
      ? [top]
      : library.dependencies.flatMap((name) =>
          DEPENDENCY_FOLDERS.filter((it) => has(name, it)).map((it) =>
            path.posix.join(name, it, top),
          ),
        );
    if (target) this.#addAlias(`${top}/*`, `${target}/*`);
    return target !== undefined || library.hasPackage(top);
  }

  /** A computed name may start with a string such as `"@theme/../icons"`, which names a folder. */
  fromStringsIn(text: string): void {
    const { library, root } = this;
    for (const [, prefix, rest] of text.matchAll(/["'](@[\w-]+\/)([\w./-]+)["']/g)) {
      const folder = [root, library.folder].find((it) =>
        library.folders.has(path.resolve(it, rest!)),
      );
      if (folder && !this.#aliases.has(`${prefix}*`)) this.#addFolderAlias(prefix!, folder);
    }
  }

  /** Finds a file whose path ends as the specifier does. The rest of that path is the declaration. */
  inPackage(request: Request, resolver: Resolver): string | undefined {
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
    if (match) this.#addFolderAlias(prefix, match.folder);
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

  #addFolderAlias(prefix: string, folder: string): void {
    this.#addAlias(`${prefix}*`, `./${path.posix.join(this.library.relative(folder), '*')}`);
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
