// `roux/graph`.

import type Bluebird from 'bluebird';
import { strictPromiseOf } from '../async/promise';
import type { Task } from '../async/task';
import { badArgument, expectPantry, expectStrings } from '../core/model/arguments';
import type { Ingredient } from '../core/model/ingredient';
import type { Pantry } from '../core/model/pantry';
import { toSettings, type Config } from '../core/resolution/config';
import { graphOf, type Graph } from './graph/graph';
import { buildModuleGraph } from './graph/module-graph';

export interface IngredientsConfig extends Config {
  /** Gets each include that cannot be followed. The default is `process.emitWarning`. */
  onWarning?: (message: string) => void;
}

export type { LanguageId as Language } from '../core/model/languages';
export type { Edge, Graph, GraphQuery, SkippedFile } from './graph/graph';

/**
 * Reads a pantry's templates, styles and scripts, and finds which ingredient uses which.
 * It runs none of the pantry's code. A file that cannot be parsed is listed in `skipped`.
 * Rejects with an `InvalidPantryError` if a declaration has the wrong shape.
 *
 * @throws {TypeError} If an argument has the wrong type.
 * @example
 * const graph = await buildGraph(await resolve('@acme/ui'));
 * graph.dependentsOf('@acme/ui/button', { transitive: true });
 */
export function buildGraph(pantry: Pantry, config?: Config): Bluebird<Graph> {
  expectPantry(pantry, 'pantry');
  const settings = toSettings(config);
  function* build(): Task<Graph> {
    return graphOf(yield* buildModuleGraph(pantry, settings));
  }
  return strictPromiseOf(build());
}

/**
 * The ingredients that an application's templates render, directly or through layouts, includes and
 * other ingredients. Dependencies come first. It reads only those, and runs none of their code.
 * Rejects if a template cannot be read or parsed, or names a missing or private part of a pantry.
 * That error has a `file`, a `line` and a `column`.
 *
 * @param files The paths of templates in Handlebars, Nunjucks or Twig.
 * @throws {TypeError} If an argument has the wrong type.
 * @example
 * const ingredients = await ingredientsOf('views/home.hbs');
 * ingredients.map(({ name }) => name); // ['icon', 'button']
 */
export function ingredientsOf(
  files: string | readonly string[],
  config?: IngredientsConfig,
): Bluebird<Ingredient[]> {
  const list = typeof files === 'string' ? [files] : files;
  expectStrings(list, 'files');
  const settings = toSettings(config);
  const { onWarning = (message: string) => process.emitWarning(message, 'RouxWarning') } =
    config ?? {};
  if (typeof onWarning !== 'function') throw badArgument('config.onWarning', 'a function');
  function* find(): Task<Ingredient[]> {
    const { readPage } = require('./application/page') as typeof import('./application/page');
    const { nodes, error, warnings } = yield* readPage(list, settings);
    if (error) throw error;
    for (const message of warnings) onWarning(message);
    return nodes.map(({ ingredient }) => ingredient);
  }
  return strictPromiseOf(find());
}
