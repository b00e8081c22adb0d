import type Bluebird from 'bluebird';
import { strictPromiseOf } from '../io/boundary';
import type { Task } from '../io/task';
import { expectPantry } from '../model/arguments';
import type { Pantry } from '../model/pantry';
import { toSettings, type Config } from '../resolution/config';
import { graphOf, type Graph } from './graph';
import { survey } from './survey';

export type { Language } from '../model/languages';
export type { Edge, Graph, GraphQuery, SkippedFile } from './graph';

/**
 * Reads a pantry's templates, styles and scripts, and gives which ingredient uses which.
 * It runs none of the pantry's code.
 *
 * @example
 * const graph = await buildGraph(await resolve('@acme/ui'));
 * graph.dependentsOf('@acme/ui/button', { transitive: true });
 */
export function buildGraph(pantry: Pantry, config?: Config): Bluebird<Graph> {
  expectPantry(pantry, 'pantry');
  const settings = toSettings(config);
  function* build(): Task<Graph> {
    return graphOf(yield* survey(pantry, settings));
  }
  return strictPromiseOf(build());
}
