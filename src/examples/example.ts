// The interface between an example format and previews.

import type { PackageRoot } from '../core/declarations/manifest';
import type { Ingredient } from '../core/model/ingredient';
import type { Track } from '../fs/file-cache';
import type { Memo } from '../fs/memo';
import type { PantryLanguages } from '../languages/pantry-languages';
import type { TemplateSource } from '../languages/template-engine';

/** A variant that stands alone: it is not merged over the model. */
export interface Example {
  name: string;
  /** What the catalog calls it, if not by its name. */
  label?: string;
  /** With no model, it is the default even if it is hidden. */
  isDefault?: boolean;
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
  /** The template calls the ingredient as a user would. */
  isCall?: boolean;
  /** HTML for the `caller()` of a macro. */
  callBlock?: string;
  /** The part of `data` that the template also gets when `rouxRender` gives it other data. */
  implied?: object;
  /** The page around it, in a pantry that declares none. */
  layout?(this: void): Promise<Layout | undefined>;
  /** The file that a URL in its page stands for, if the format has such URLs. */
  fileAt?(this: void, url: string): Promise<string | undefined>;
}

export interface Layout {
  template: TemplateFile;
  /** The template's data, given the HTML that goes inside it. */
  dataWith(html: string): object;
}

export interface TemplateFile extends TemplateSource {
  /** The id of its `TemplateLanguage`. */
  language: string;
}

export interface ReaderHost {
  ingredient: Ingredient;
  packageRoot: PackageRoot;
  languages: PantryLanguages;
  /** Set if no file changes while it is in use. */
  memo: Memo | undefined;
  /** The default export of a module, or the content of a JSON or YAML file. */
  importData(file: string): Promise<unknown>;
  /** The same, but synchronous, so the module cannot use top-level `await`. */
  requireData(this: void, file: string): unknown;
  /** Renders another subject, for data that holds HTML. */
  render(subject: Subject): Promise<string>;
  track: Track;
}

/** Reads one file of a format. `name` is the file's name, without its folder or extension. */
export type Reader = (source: { file: string; name: string }, host: ReaderHost) => Example[];
