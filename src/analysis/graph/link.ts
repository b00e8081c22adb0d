// The data of the module graph. Its nodes are source files. Its edges are links: a link is a
// reference, such as an import, together with the result of resolving it.

import type { PantryLocation } from '../../core/discovery/location';
import type { Pantry } from '../../core/model/pantry';
import type { FileScan, Language } from '../../languages';
import { isSassLoad, type Reference } from '../../languages/reference';
import type { Request } from '../../languages/resolver';
import type { SearchPaths } from '../../languages/search-paths';
import type { IngredientNode } from './nodes';

/** A file that has been scanned, with each of its references resolved. */
export interface SourceFile extends Omit<FileScan, 'references'> {
  /** Its real path. */
  file: string;
  /** Missing for a file that has no references, such as an image. */
  language: Language | undefined;
  /** Missing for a file outside every ingredient. */
  owner: IngredientNode | undefined;
  /** The aliases and load paths of its package, for a template or a style sheet. */
  searchPaths: SearchPaths | undefined;
  /** One for each reference. */
  links: Link[];
  /** What it loads besides: the matches of a glob, and files that only some tools resolve to. */
  impliedLinks: Link[];
  inlinePartials: string[];
}

/** A reference, and what it resolves to. */
export type Link = { reference: Reference } & Resolution;

export type Resolution = {
  via: SpecifierKind;
  /** The ingredient that it points into, even if that breaks a rule. */
  target?: IngredientNode;
  /** The paths that the resolver looked at, including those that do not exist. */
  consulted?: string[];
  /** The path that one of `roux.aliases` or `roux.loadPaths` has expanded the specifier to. */
  expanded?: string;
  /** The files that Sass cannot choose between. */
  ambiguous?: string[];
} & (
  | { status: 'file'; file: string; isData?: boolean; miss?: never }
  /** Not followed: a remote URL, a built-in module, or an installed package that is not a pantry. */
  | { status: 'external'; file?: never; miss?: never }
  /** `configError` is a broken `package.json` or `tsconfig.json`, which may be the cause. */
  | { status: 'missing'; file?: never; miss: NotFound; configError?: Error }
  /** `resolveRequest` throws for it, as for a private path. */
  | { status: 'failed'; file?: never; miss?: never; error: Error }
);

/** How a specifier names its file. */
export type SpecifierKind =
  /** An ingredient path, or a name that resolves to nothing. */
  | 'name'
  /** The file's own path, from the importer or from a package's folder. */
  | 'path'
  /** An alias, a load path or the pantry's own manifest, so the specifier does not show the file. */
  | 'alias'
  /** Another package's `exports` or `main`, which makes the file public. */
  | 'export';

/** What was not found. `base` is the absolute path at which it was expected. */
export type NotFound =
  | { kind: 'file'; base: string }
  | { kind: 'ingredient'; base: string; pantry: Pantry | PantryLocation; name: string }
  | { kind: 'package'; base: string; name: string }
  /** The package exists, but has no such subpath. */
  | { kind: 'subpath'; base: string; name: string }
  | { kind: 'imports'; base: string };

export function allLinksOf({ links, impliedLinks }: SourceFile): Link[] {
  return impliedLinks.length > 0 ? [...links, ...impliedLinks] : links;
}

export function isUnresolved(link: Link): link is Link & { status: 'missing' | 'failed' } {
  return link.status === 'missing' || link.status === 'failed';
}

export function isIngredientPath({ target, via }: Link): boolean {
  return target !== undefined && via === 'name';
}

/** Parses the specifier of one of a source's references. */
export function requestOf(reference: Reference, source: SourceFile): Request | undefined {
  const { kind, specifier } = reference;
  // An alias may start with what otherwise has a meaning in Sass, such as `~` or a scheme.
  if (isSassLoad(kind) && source.searchPaths?.hasAlias(specifier)) {
    return { reference, importer: source.file, path: specifier, suffix: '', entryPoint: 'sass' };
  }
  return source.language!.resolverFor(kind).parse(reference, source.file);
}
