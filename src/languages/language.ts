// The interface between a language's folder and the rest of roux.

import type { LanguageFn } from 'highlight.js';
import type { Ingredient } from '../core/model/ingredient';
import type { LanguageId } from '../core/model/languages';
import type { Settings } from '../core/resolution/config';
import type { Track } from '../fs/file-cache';
import type { Edit } from '../fs/splice';
import type { DataFlow } from './data-flow';
import type { Position, Reference, ReferenceKind, Scan } from './reference';
import type { Resolver } from './resolver';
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
  /** Set if the language's own tools cannot resolve every ingredient path through `exports`. */
  withoutRoux?: {
    /** Whether an application needs an adapter to resolve this reference. */
    fails(reference: Reference): boolean;
    /** The note that `roux exports` prints, given one such reference. */
    explain(example: string): string[];
  };
}

export interface TemplateLanguage extends Language {
  /** Whether the engine resolves an include such as `./row` from the template that has it. */
  hasRelativeIncludes: boolean;
  /** Whether an include can pass data, so that a preview page includes the template itself. */
  includeTakesData: boolean;
  /** If not, another language's extension, as in `index.njk`, is taken for a mistake. */
  takesAnyExtension: boolean;
  /** The macro that users call to render an ingredient, if it has one. */
  findMacro?(ingredient: Ingredient, track?: Track): Macro | undefined;
  /** Without this, its parameters are not inferred. Throws a `ScanError`. */
  dataFlowOf?(text: string): DataFlow;
  /** Writes the code that renders an ingredient with some data, for a user to copy. */
  callFormatter(ingredient: Ingredient): CallFormatter;
  /** Its grammar for highlight.js. */
  grammar(): LanguageFn;
  /** Loads what renders it in previews. */
  loadEngine(): TemplateEngine;
}

export interface Macro {
  /** The `/`-separated path of its file in the ingredient. */
  filename: string;
  name: string;
  parameters: string[];
}

/** How a template is called. */
export interface Signature {
  /** It fails without a block from its caller. */
  needsBlock: boolean;
  /** For a macro that takes its parameters as one object, the name of that argument. */
  objectParameter?: string;
}

export type CallFormatter = (sample: CallSample & Signature) => string;

export type Literal = string | number | boolean | null | Literal[] | { [key: string]: Literal };

export interface CallSample {
  /** A value that is not a literal, such as a function, is `undefined`. The call names a variable for it. */
  values: [name: string, value: Literal | undefined][];
  /** The HTML of its block. */
  block?: string;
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
