import type Bluebird from 'bluebird';
import { strictPromiseOf } from '../../async/promise';
import type { Task } from '../../async/task';
import { badArgument, expectPantry, expectStrings } from '../../core/model/arguments';
import type { Pantry } from '../../core/model/pantry';
import { toSettings, type Config } from '../../core/resolution/config';
import { buildModuleGraph } from '../graph/module-graph';
import { findProblems, withoutFix } from './find-problems';
import { RULE_NAMES, type Problem, type Rule } from './rules';

export type { Problem, Rule, Severity } from './rules';

export interface CheckOptions extends Config {
  /** Rules to leave out. */
  ignore?: readonly Rule[];
}

/**
 * Validates a pantry against the format, and returns its problems, sorted by location.
 * It runs none of the pantry's code.
 * Rejects with an `InvalidPantryError` if a declaration has the wrong shape.
 *
 * @throws {TypeError} If an argument has the wrong type, or `ignore` names an unknown rule.
 * @example
 * const problems = await check(await resolve('@acme/ui'), { ignore: ['empty-docs'] });
 */
export function check(pantry: Pantry, options?: CheckOptions): Bluebird<Problem[]> {
  expectPantry(pantry, 'pantry');
  const settings = toSettings(options);
  const { ignore = [] } = options ?? {};
  expectStrings(ignore, 'ignore');
  const unknown = ignore.find((rule) => !RULE_NAMES.includes(rule));
  if (unknown !== undefined) {
    const names = RULE_NAMES.join(', ');
    throw badArgument('ignore', `rule names, and "${unknown}" is not one of ${names}`);
  }

  function* run(): Task<Problem[]> {
    const graph = yield* buildModuleGraph(pantry, settings);
    const problems = yield* findProblems(graph, { ignore });
    return problems.map(withoutFix);
  }
  return strictPromiseOf(run());
}
