// What previews need from Nunjucks and from twig.js.

import type { DataFor } from '../render-call';
import type { Dialect } from './language';
import type { TemplateFiles } from './template-files';

export interface Driver {
  dialect: Dialect;
  /** The filter that turns escaping off. */
  safeFilter: string;
  /**
   * A new engine that loads its templates from `files`.
   *
   * @param library What the engine's package exports.
   * @param functions To make available in every template.
   */
  create(library: unknown, files: TemplateFiles, options: object, functions: object): Environment;
  /** Makes `rouxRender`. */
  renderFunction(this: void, dataFor: DataFor): unknown;
  /** The source that calls a macro of the template `macroFile`, with the fields of a `MacroCall`. */
  macroCall(name: string, hasBlock: boolean): string;
  /** The message of an error from the engine, without the locations that the engine adds. */
  causeOf(this: void, error: unknown): string;
}

export interface Environment {
  /** What a pantry's setup module gets. */
  engine: unknown;
  render(name: string, data: object): Promise<string>;
  /** Throws if the source has a syntax error. */
  compile(source: string): void;
}
