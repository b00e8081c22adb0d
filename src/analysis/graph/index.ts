import type Bluebird from 'bluebird';
import { strictPromiseOf } from '../../async/promise';
import type { Task } from '../../async/task';
import { expectPantry } from '../../core/model/arguments';
import type { Pantry } from '../../core/model/pantry';
import { toSettings, type Config } from '../../core/resolution/config';
import { graphOf, type Graph } from './graph';
import { buildModuleGraph } from './module-graph';

export type { LanguageId as Language } from '../../core/model/languages';
export type { Edge, Graph, GraphQuery, SkippedFile } from './graph';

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
