// What one template does with its data. `analysis/parameters` joins this across files.

import type { Position } from './reference';

export interface DataFlow {
  /** The template's body, without its macros. */
  main: Scope;
  macros: MacroDefinition[];
  imports: MacroImport[];
  /** Where it extends a layout, whose imports it can use. */
  layouts: Position[];
  /** The calls that pass something by name. */
  calls: Call[];
  /** It has no content yet. */
  isBlank: boolean;
}

export interface Scope {
  reads: Read[];
  /** The templates that get the same data. */
  includes: Include[];
  /** A helper or a custom tag can see the data. */
  isSeenByCode: boolean;
  /** Set if it renders its caller's block. That is optional if it tests for one. */
  block?: 'required' | 'optional';
}

export interface Read {
  /** Such as `['params', 'text']`. The value there is used whole, so `[]` is all of the data. */
  path: string[];
  /** It may be a read of other data, or of a local variable. */
  isGuess?: boolean;
  /** Set if the value is only handed to a macro: as the argument at an index, or with a name. */
  passedTo?: { macro: string; parameter: number | string };
}

/** Its position is that of its references in the template's `Scan`. */
export interface Include extends Position {
  /** The names that mean something else there. */
  shadowed: string[];
  isGuess?: boolean;
  hasBlock?: boolean;
}

export interface MacroDefinition extends Scope {
  name: string;
  parameters: string[];
}

export interface MacroImport extends Position {
  /** What the importer calls it. */
  name: string;
  /** Missing if `name` is the namespace of the whole file. */
  macro?: string;
}

export interface Call extends Position {
  /** A macro's name in the caller, such as `button` or `forms.input`, or else a template's specifier. */
  callee: string;
  isMacro: boolean;
  named: NamedArgument[];
  /** The keys of each object literal that is passed to a macro. */
  objects: { parameter: number | string; keys: NamedArgument[] }[];
  /** In Handlebars, the caller's block sees the arguments too. */
  block?: Scope;
}

export interface NamedArgument extends Position {
  name: string;
}

export function emptyScope(): Scope {
  return { reads: [], includes: [], isSeenByCode: false };
}

export function emptyDataFlow(text: string): DataFlow {
  return {
    main: emptyScope(),
    macros: [],
    imports: [],
    layouts: [],
    calls: [],
    isBlank: text.trim() === '',
  };
}
