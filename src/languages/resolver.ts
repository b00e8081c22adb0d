// The interface of a language's resolvers, and the cached file system that they work on.

import path from 'node:path';
import type { PackageRoot } from '../core/declarations/manifest';
import { Listings } from '../fs/listings';
import type { Memo } from '../fs/memo';
import { PackageResolver, type Found } from './package-resolver';
import type { Reference, ReferenceKind } from './reference';
import { isRelative } from './specifier';

export type { Found };

/**
 * How one kind of reference finds its file, apart from ingredient paths, which the SDK resolves.
 * The order is `resolvePath`, the SDK, `resolveBare` and then `resolveInPackage`.
 */
export interface Resolver {
  /** Returns `undefined` for a specifier that names no local file, such as an `https:` URL. */
  parse(reference: Request['reference'], importer: string): Request | undefined;
  /** The files that an absolute path may mean, in ranks, best first. Two of one rank are ambiguous. */
  candidates(this: void, base: string, kind: ReferenceKind): string[][];
  /** Resolves from the importer's folder. Returns `undefined` if the request is no such path. */
  resolvePath(request: Request, finder: FileFinder): Found | undefined;
  /** Resolves as a bundler would from the importer: by `node_modules`, `imports` or `paths`. */
  resolveBare?(request: Request, finder: FileFinder): Found;
  /** Resolves in a package whose folder is known. It does not have to be installed. */
  resolveInPackage?(request: Request, packageRoot: PackageRoot, finder: FileFinder): Found;
  /** Why a bare specifier was not found, and what to do about it. */
  explainNotFound(packageName: string): [cause: string, advice: string];
}

/** A reference with its specifier parsed. */
export interface Request {
  reference: Pick<Reference, 'kind' | 'specifier' | 'isRequire' | 'isData'>;
  /** The real path of the file that has the reference. */
  importer: string;
  /** The specifier without `pkg:`, `~`, escapes, query or fragment. */
  path: string;
  /** The query and the fragment, as written. */
  suffix: string;
  /** The entry point that an ingredient path means here. */
  entryPoint: string;
  /** A `pkg:` URL, which is never relative to the importer. */
  isPackageUrl?: boolean;
  /** The file is used as text, bytes or a URL, so its own references are not followed. */
  isData?: boolean;
}

const finders = new WeakMap<Memo, FileFinder>();

export class FileFinder {
  readonly listings: Listings;
  readonly packages: PackageResolver;

  private constructor(readonly memo: Memo) {
    this.listings = new Listings(memo);
    this.packages = new PackageResolver(this.listings, memo);
  }

  static for(memo: Memo): FileFinder {
    if (!finders.has(memo)) finders.set(memo, new FileFinder(memo));
    return finders.get(memo)!;
  }

  /** Tries a specifier as a relative path. Returns `undefined` if that fails and it may be a package's. */
  besideImporter(
    { importer, path: specifier, reference }: Request,
    candidates: Resolver['candidates'],
  ): Found | undefined {
    // Most such specifiers are ingredient paths, which the importer's own listing rules out.
    const top = /^([^./][^/]*)\/(?!.*\.\.)/.exec(specifier)?.[1];
    if (top && !this.listings.entryIn(path.dirname(importer), top)) return undefined;
    const base = path.resolve(importer, '..', specifier);
    const found = this.firstOf(base, candidates(base, reference.kind));
    return found.files.length > 0 || isRelative(specifier) ? found : undefined;
  }

  /** The best rank of the candidates for `base` in which a file exists. */
  firstOf(base: string, candidates: string[][]): Found {
    if (this.listings.mayExist(path.dirname(base))) {
      for (const rank of candidates) {
        const files = rank.filter((file) => this.listings.isFile(file));
        if (files.length > 0) return { files, isAmbiguous: files.length > 1 };
      }
    }
    return { files: [] };
  }
}

/** Combines the results of several tools, or of several sets of conditions. */
export function merged(results: Found[], isUsable: (file: string) => boolean = Boolean): Found {
  return {
    files: [...new Set(results.flatMap(({ files }) => files))].filter(isUsable),
    isIgnored: results.some(({ isIgnored }) => isIgnored),
    consulted: [...new Set(results.flatMap(({ consulted = [] }) => consulted))],
    error: results.find(({ error }) => error)?.error,
  };
}

/** The folder of the package in `node_modules` that has this real path. A linked package has none. */
export function installedPackageOf(file: string): string | undefined {
  return /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0];
}
