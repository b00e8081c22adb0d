import { runAsync } from '../../async/task';
import { InvalidPantryError } from '../../core/model/errors';
import type { Ingredient } from '../../core/model/ingredient';
import type { Pantry } from '../../core/model/pantry';
import { toSettings } from '../../core/resolution/config';
import { templateGraph } from '../graph/file-graph';
import { describedParameters, parameterList, ParameterFinder, type Parameter } from '.';

/** The parameters of every ingredient, for `roux list`. `warn` is told of any that may be missing. */
export async function listParameters(
  pantry: Pantry,
  warn: (message: string) => void,
): Promise<Map<Ingredient, Parameter[]>> {
  const ingredients = Object.values(pantry.ingredients);
  try {
    const graph = await runAsync(templateGraph(pantry, toSettings()));
    for (const { file, error } of graph.sources.values())
      if (error) warn(`The parameters in ${file} are left out. ${error.message}.`);
    const finder = new ParameterFinder(graph);
    return new Map(ingredients.map((each) => [each, finder.parametersOf(each).parameters]));
  } catch (error) {
    // The list itself does not depend on the declarations that templates need.
    if (!(error instanceof InvalidPantryError)) throw error;
    warn(`No parameters are inferred. ${error.message}`);
    return new Map(ingredients.map((each) => [each, parameterList([], describedParameters(each))]));
  }
}
