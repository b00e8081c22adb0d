// What a preview needs from a template language. An engine runs where the pantry's code runs,
// usually in a child process, and reports an error in a template as a `SourceError`.

import type { Settings } from '../core/resolution/config';
import type { Track } from '../fs/file-cache';
import type { DataFor } from './render-call';

export interface TemplateSource {
  file: string;
  /** Renders a call of this macro of the file, with a `MacroCall` as the data. */
  macro?: string;
}

export interface MacroCall {
  params: unknown;
  /** HTML for the macro's `caller()`. */
  callBlock: string | undefined;
}

export interface TemplateEngine {
  /** Reads a template and everything that it includes. The result is used for many renders. */
  compile(source: TemplateSource, host: RenderHost): Promise<Render>;
  /**
   * Loads the code that all templates share, so that a broken module is reported once, at the
   * start. That is `host.helpers`, and optionally the helpers that the pantry declares.
   */
  preload?(host: RenderHost, options: { withPantryHelpers: boolean }): Promise<void>;
}

/** What stays the same for every render of a template. */
export interface RenderHost {
  /** The pantry that is previewed. `folder` holds its `package.json`. */
  pantry: { name: string; folder: string };
  /** For resolving ingredient paths. */
  settings: Settings;
  /** The caller's helpers: a module's real path, or functions by name. A later one wins. */
  helpers: readonly (string | object)[];
  /** More templates that can be included, as files by name. One with no file renders `content`. */
  includes: ReadonlyMap<string, string | undefined>;
  /** The engine calls it with every file that it reads, or looks for and does not find. */
  track: Track;
  /** Loads an optional peer dependency, or throws an error that says to install it. */
  loadPeer<T>(name: string, purpose: string): T;
}

export type Render = (data: unknown, options: RenderOptions) => Promise<string>;

/** What differs between a preview page and the HTML that the docs offer to copy. */
export interface RenderOptions {
  /** The result of `rouxAsset`, called with `name` in the template `importer`. */
  assetUrl(name: unknown, importer: string): string;
  /** The data for a call of `rouxRender`. */
  dataFor: DataFor;
  /** The HTML for a slot: content that a layout's caller or the application would supply. */
  emptySlot(name: string): string;
  /** The ingredient's HTML, for a page that cannot include its template. */
  content?(): string;
}
