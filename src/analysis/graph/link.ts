import type { PantryLocation } from '../../core/discovery/location';
import type { Language } from '../../core/model/languages';
import type { Pantry } from '../../core/model/pantry';
import type { Reference } from '../../languages/reference';
import type { FileScan } from '../../languages/scan-file';
import type { IngredientNode } from './nodes';

/** A file that has been read, with each of its references followed one step. */
export interface SourceFile extends Omit<FileScan, 'references'> {
  /** Its real path. */
  file: string;
  /** None for a file that names no other, such as a picture. */
  language: Language | undefined;
  /** None for a file outside every ingredient. */
  owner: IngredientNode | undefined;
  links: Link[];
  /** What it loads besides: the matches of a glob, and the files that only some tools pick. */
  impliedLinks: Link[];
  inlinePartials: string[];
}

/** Where a reference leads. There is no file for one that leads to an installed plain package. */
export interface Destination {
  /** The real path of the file. */
  file?: string;
  /** The ingredient that it leads into, even where it breaks a rule. */
  target?: IngredientNode;
  /** It gives the way to a file, not an ingredient path. */
  isFilePath?: boolean;
  /** It goes by `imports`, `exports`, `main` or `paths`, so the name does not tell the file. */
  isAlias?: boolean;
  /** Another package offers the file under this name. */
  isPublished?: boolean;
  /** The file is taken as bytes or text, so what it says is not followed. */
  isData?: boolean;
  /** Where the same name leads under other conditions, such as in Node and not a browser. */
  others?: Destination[];
  /** The paths that were looked at on the way, be they there or not. */
  consulted?: string[];
  /** What `resolveRequest` throws for it. */
  error?: Error;
  miss?: Miss;
  /** The files that Sass cannot choose between. */
  rivals?: string[];
}

export type Link = Reference & Destination;

/** What a reference that leads nowhere asked for. */
export type Miss =
  | { kind: 'file'; base: string }
  | { kind: 'ingredient'; base: string; pantry: Pantry | PantryLocation; name: string }
  | { kind: 'package'; base: string; name: string }
  /** The package is there, but offers nothing by that name. */
  | { kind: 'subpath'; base: string; name: string }
  | { kind: 'imports'; base: string };

/** Field by field, so that all links have one shape: merging objects is many times slower. */
export function linkOf(reference: Reference, destination: Destination): Link {
  return {
    request: reference.request,
    kind: reference.kind,
    line: reference.line,
    column: reference.column,
    span: reference.span,
    closingSpan: reference.closingSpan,
    hasFallback: reference.hasFallback,
    isUnloaded: reference.isUnloaded,
    isText: reference.isText,
    hasDefaultNamespace: reference.hasDefaultNamespace,
    isRequire: reference.isRequire,
    isRepeat: reference.isRepeat,
    file: destination.file,
    target: destination.target,
    isFilePath: destination.isFilePath,
    isAlias: destination.isAlias,
    isPublished: destination.isPublished,
    isData: destination.isData,
    others: destination.others,
    consulted: destination.consulted,
    error: destination.error,
    miss: destination.miss,
    rivals: destination.rivals,
  } satisfies Record<keyof Link, unknown>;
}

/** Every link that leads out of a file. */
export function allLinksOf({ links, impliedLinks }: SourceFile): Link[] {
  return impliedLinks.length > 0 ? [...links, ...impliedLinks] : links;
}
