import path from 'node:path';
import { Listings } from '../fs/listings';
import type { Memo } from '../fs/memo';
import { PackageResolver, type Resolution } from './package-resolver';

/** What a resolver found. */
export interface Found {
  /**
   * Absolute paths, which may go through symbolic links. There are several if tools disagree, and
   * the first is then what a browser bundle gets.
   */
  files: string[];
  /** The files have the same rank, so Sass refuses to choose. */
  isAmbiguous?: boolean;
  /** No file is needed: it is built into Node, or the `browser` field leaves it out. */
  isIgnored?: boolean;
  /** The paths that were looked at. A change to one may change the result. */
  consulted?: string[];
  /** Why a `package.json` or a `tsconfig.json` could not be used. */
  error?: Error;
}

const finders = new WeakMap<Memo, FileFinder>();

/** The cached file system that resolvers work on. */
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

  /** The best rank of the candidates for `base` in which a file exists. */
  firstOf(base: string, candidates: string[][]): Found {
    if (this.listings.entryAt(path.dirname(base))) {
      for (const rank of candidates) {
        const files = rank.filter((file) => this.listings.isFile(file));
        if (files.length > 0) return { files, isAmbiguous: files.length > 1 };
      }
    }
    return { files: [] };
  }
}

/** Combines the results of several tools, or of several sets of conditions. */
export function merged(results: Resolution[]): Found {
  return {
    files: [...new Set(results.flatMap(({ file }) => file || []))],
    isIgnored: results.some(({ file }) => file === false),
    consulted: [...new Set(results.flatMap(({ consulted }) => consulted))],
    error: results.find(({ error }) => error)?.error,
  };
}

/** The folder of the package in `node_modules` that has this real path. A linked package has none. */
export function installedPackageOf(file: string): string | undefined {
  return /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0];
}
