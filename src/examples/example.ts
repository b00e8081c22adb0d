// The interface between an example format and previews.

import type { Ingredient } from '../core/model/ingredient';
import type { Track } from '../fs/file-cache';
import type { PantryLanguages } from '../languages/pantry-languages';
import type { TemplateSource } from '../languages/template-engine';

/** A variant that stands alone: it is not merged over the model. */
export interface Example {
  name: string;
  /** It renders, but the catalog does not list it. */
  isHidden?: boolean;
  /** It throws a `SourceError` if the example is broken. That leaves the others working. */
  load(): Subject | Promise<Subject>;
}

/** What to render. */
export interface Subject {
  data: unknown;
  /** Without one, the ingredient's own template is used. */
  template?: TemplateFile;
  /** HTML for the `caller()` of a macro. */
  callBlock?: string;
}

export interface TemplateFile extends TemplateSource {
  /** The id of its `TemplateLanguage`. */
  language: string;
}

export interface ReaderHost {
  ingredient: Ingredient;
  languages: PantryLanguages;
  /** The default export of a module, or the content of a JSON or YAML file. */
  importData(file: string): Promise<unknown>;
  track: Track;
}

/** Reads one file of a format. `name` is the file's name, without its folder or extension. */
export type Reader = (source: { file: string; name: string }, host: ReaderHost) => Example[];
