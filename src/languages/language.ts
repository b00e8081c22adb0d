// The interface between a language's folder and the rest of roux.

import type { LanguageFn } from 'highlight.js';
import type { PackageRoot } from '../core/declarations/manifest';
import type { Ingredient } from '../core/model/ingredient';
import type { LanguageId } from '../core/model/languages';
import type { Settings } from '../core/resolution/config';
import type { Track } from '../fs/file-cache';
import type { Edit } from '../fs/splice';
import type { FileFinder, Found } from './file-finder';
import type { Position, Reference, ReferenceKind, Scan } from './reference';
import type { Renaming } from './specifier';
import type { TemplateEngine } from './template-engine';

export interface Language {
  id: LanguageId;
  /** Its name in messages and in the catalog. */
  label: string;
  extensions: readonly string[];
  /** Finds the references in a source. Throws a `ScanError` if it cannot be parsed. */
  scan(text: string, file: string): Scan;
  resolverFor(kind: ReferenceKind): Resolver;
  /** The edits to `text` that give a reference another path. The first replaces the specifier. */
  rename(reference: Reference, renaming: Renaming, text: string): Edit[];
  /** The line that imports an ingredient. `source` is the text of its entry point in this language. */
  usage(ingredient: Ingredient, source: string): string;
  /** The content of a new ingredient's entry point. */
  scaffold(file: string, options: ScaffoldOptions): string;
  /** Compiles a file to CommonJS, for a script that imports it. Throws a `ScanError`. */
  toModule?(file: string, host: ModuleHost): string;
  /** For a language whose own tools do not resolve every ingredient path through `exports`. */
  withoutRoux?: {
    fails(reference: Reference): boolean;
    /** The lines that tell a pantry's author so. */
    explain(example: string): string[];
  };
}

export interface TemplateLanguage extends Language {
  /** Whether the engine resolves an include such as `./row` from the template that has it. */
  hasRelativeIncludes: boolean;
  /** Its grammar for highlight.js. */
  grammar(): LanguageFn;
  /** Loads what renders it in previews. */
  loadEngine(): TemplateEngine;
}

/** What the bundler offers to a language that turns a file into a module. */
export interface ModuleHost {
  settings: Settings;
  track: Track;
  /** Publishes a file, and returns JavaScript for its URL. */
  urlExpression(file: string): string;
  warn(message: string, position: Position): void;
}

export interface ScaffoldOptions {
  /** The CSS class of the ingredient's root element. */
  className: string;
  /** The `type` of the package. */
  packageType: unknown;
}

/**
 * How one kind of reference finds its file, apart from ingredient paths, which the SDK resolves.
 * The order is `resolvePath`, the SDK, `resolveBare` and then `resolveInPackage`.
 */
export interface Resolver {
  /** Returns `undefined` for a specifier that names no local file, such as an `https:` URL. */
  parse(reference: Request['reference'], importer: string): Request | undefined;
  /** The files that an absolute path may mean, in ranks, best first. Two of one rank are ambiguous. */
  candidates(base: string, kind: ReferenceKind): string[][];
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
