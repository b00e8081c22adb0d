// Resolves a Sass or template specifier by a pantry's `roux.aliases` and `roux.loadPaths`.
// The graph, `move`, previews and the adapters all go through here.

import path from 'node:path';
import type { Task } from '../async/task';
import { MANIFEST, readManifest, type PackageRoot } from '../core/declarations/manifest';
import {
  declaredAliases,
  declaredLoadPaths,
  staysInside,
  type Alias,
} from '../core/declarations/sources';
import { entryPointNamesIn, entryPointNamesOf } from '../core/discovery/location';
import { INGREDIENT_FILE } from '../core/model/entry-points';
import { toSettings, type Settings } from '../core/resolution/config';
import { findPackage } from '../core/resolution/find-package';
import { matchRequest } from '../core/resolution/lookup';
import { childPath, contains, isFile, pathIn } from '../fs/disk';
import { memoized, type Memo } from '../fs/memo';
import type { FileFinder, Found, Request, Resolver } from './resolver';
import { isRelative } from './specifier';

/** A path that a specifier stands for, before an extension is added. */
export interface Expansion {
  base: string;
  /** The folder of the package that it has to stay in. */
  within: string;
  isAlias: boolean;
}

export interface FoundInSearchPaths extends Found, Expansion {
  packageRoot: PackageRoot;
}

interface SearchPath extends Alias {
  /** The folder of the package that `target` is in. */
  within: string;
}

/** The aliases and load paths of one package. They apply to the files of that package alone. */
export class SearchPaths {
  /** The most specific first, as in Node. */
  readonly aliases: SearchPath[];
  /** Each as an alias for `*`. */
  readonly loadPaths: SearchPath[];

  /** @throws {InvalidPantryError} If a declaration is invalid. */
  constructor(readonly packageRoot: PackageRoot) {
    const { folder } = packageRoot;
    this.aliases = declaredAliases(packageRoot)
      .sort(bySpecificity)
      .map(({ key, target, dependency }) => {
        if (!dependency) return { key, target, within: folder };
        const installed = findPackage(
          dependency,
          toSettings({ from: folder, pantrySearchPaths: [] }),
        );
        const within = installed?.folder ?? path.join(folder, 'node_modules', dependency);
        return { key, target: path.join(within, target), within };
      });
    this.loadPaths = declaredLoadPaths(packageRoot).map((each) => ({
      key: '*',
      target: childPath(each, '*'),
      within: folder,
    }));
  }

  /** Those that apply to `importer`, or `undefined` if its package declares none. */
  static of(importer: string, memo: Memo): SearchPaths | undefined {
    const packageRoot = declaringPackageOf(path.dirname(importer), memo);
    if (!packageRoot) return undefined;
    const known = memo.tableOf<SearchPaths | undefined>(SearchPaths);
    if (!known.has(packageRoot.folder)) {
      const paths = new SearchPaths(packageRoot);
      const isEmpty = paths.aliases.length + paths.loadPaths.length === 0;
      known.set(packageRoot.folder, isEmpty ? undefined : paths);
    }
    return known.get(packageRoot.folder);
  }

  hasAlias(specifier: string): boolean {
    return this.expand(specifier).some(({ isAlias }) => isAlias);
  }

  /** The paths to try, in order. A `..` in the specifier cannot leave the package. */
  expand(specifier: string): Expansion[] {
    if (isRelative(specifier)) return [];
    const alias = this.aliases.find(({ key }) => starIn(specifier, key) !== undefined);
    const aliases = this.aliases.filter(({ key }) => key === alias?.key);
    return [...aliases, ...this.loadPaths].flatMap((each) => {
      const { key, target, within } = each;
      const base = path.resolve(withStar(target, starIn(specifier, key)!, within));
      return contains(within, base) ? { base, within, isAlias: aliases.includes(each) } : [];
    });
  }

  /** The folders that a computed specifier may lead into, given the text that it starts with. */
  foldersOf(prefix: string): string[] {
    // No path has this character, so it marks where the computed part begins.
    const unknown = '\0';
    return (prefix === '' ? [] : this.expand(prefix + unknown)).map(({ base }) =>
      path.dirname(base.slice(0, base.indexOf(unknown) + 1) || base),
    );
  }

  /** If there is no file, the result has the first path that was tried, if any was. */
  find(request: Request, resolver: Resolver, finder: FileFinder): FoundInSearchPaths | undefined {
    const { packageRoot } = this;
    const expansions = request.isPackageUrl ? [] : this.expand(request.path);
    const consulted: string[] = [];
    for (const expansion of expansions) {
      const { base, within } = expansion;
      const candidates = resolver.candidates(base, request.reference.kind);
      consulted.push(base, ...candidates.flat());
      let found = finder.firstOf(base, candidates);
      if (found.files.length === 0 && finder.listings.entryAt(base)) {
        found = finder.firstOf(base, this.#entryPointsIn(base, request.entryPoint));
      }
      if (found.files.some((file) => staysInside(within, file, finder.memo)))
        return { ...found, ...expansion, consulted, packageRoot };
    }
    return expansions[0] && { files: [], ...expansions[0], consulted, packageRoot };
  }

  /** As `find`, but an ingredient path comes before the load paths. An alias comes before both. */
  *resolve(
    request: Request,
    resolver: Resolver,
    finder: FileFinder,
    settings: Settings,
  ): Task<FoundInSearchPaths | undefined> {
    const found = this.find(request, resolver, finder);
    const mayBeHidden = found && found.files.length > 0 && !found.isAlias;
    return mayBeHidden && (yield* matchRequest(request.path, settings)) ? undefined : found;
  }

  /** A component's folder stands for its entry point, whatever that is called. */
  #entryPointsIn(folder: string, key: string): string[][] {
    const names = entryPointNamesIn(folder, entryPointNamesOf(this.packageRoot)).get(key) ?? [];
    return names.map((name) => [pathIn(folder, name)]);
  }
}

/** The package whose `roux` applies in a folder. An ingredient's own `package.json` is skipped. */
export function declaringPackageOf(folder: string, memo: Memo): PackageRoot | undefined {
  const known = memo.tableOf<PackageRoot | undefined>(declaringPackageOf);
  if (!known.has(folder)) {
    const parent = path.dirname(folder);
    const isTop = parent === folder || path.basename(folder) === 'node_modules';
    const hasNone = isTop || memo.listings.get(folder)?.has(MANIFEST) === false;
    const manifest = hasNone ? undefined : memoized(memo, readManifest, folder);
    const isPackage = manifest?.name && !isFile(childPath(folder, INGREDIENT_FILE));
    if (manifest?.roux || isPackage) known.set(folder, { folder, manifest });
    else known.set(folder, isTop ? undefined : declaringPackageOf(parent, memo));
  }
  return known.get(folder);
}

/** An exact key, then the longest text before the `*`, then the longest key. */
export function bySpecificity(a: Alias, b: Alias): number {
  const prefixLength = ({ key }: Alias): number =>
    key.includes('*') ? key.indexOf('*') : Number.MAX_SAFE_INTEGER;
  return prefixLength(b) - prefixLength(a) || b.key.length - a.key.length;
}

/** What the `*` of a pattern stands for, if the text matches it. Each `*` is the same text. */
export function starIn(text: string, pattern: string): string | undefined {
  const parts = pattern.split('*');
  if (parts.length === 1) return text === pattern ? '' : undefined;
  const length = (text.length - parts.join('').length) / (parts.length - 1);
  const star = text.slice(parts[0]!.length, parts[0]!.length + length);
  return parts.join(star) === text ? star : undefined;
}

/** The package's own folder may have a `*` in its name. */
function withStar(target: string, star: string, folder: string): string {
  return folder + target.slice(folder.length).split('*').join(star);
}
