import type { Command } from 'commander';
import type { Parameter } from '../analysis/parameters';
import type { Ingredient } from '../core/model/ingredient';
import { ingredientPathOf } from '../core/model/ingredient-path';
import type { Pantry } from '../core/model/pantry';
import { examples, globalsOf } from './arguments';
import { currentPantry } from './current-pantry';
import { withProgress } from './progress';
import { printNote, printResult, styled, table, type Row } from './terminal';

interface ListEntry extends Pick<Ingredient, 'name' | 'path' | 'entryPoints'> {
  ingredientPath: string;
  description: string;
  status: string | undefined;
  parameters: Parameter[] | undefined;
}

export function addList(program: Command): void {
  program
    .command('list')
    .description('list the ingredients, with their entry points and descriptions')
    .addHelpText('after', examples('list', 'list --pantry node_modules/@acme/ui --json'))
    .action(async (_options, command: Command) => {
      const pantry = await withProgress('Finding ingredients', () => currentPantry(command));
      const parameters = globalsOf(command).json ? await parametersIn(pantry) : undefined;
      const entries = await withProgress('Reading docs', () => listEntriesOf(pantry, parameters));
      printResult(command, entries, () => table(entries.map(toRow)));
      if (entries.length === 0) printNote(`There are no ingredients in ${pantry.path}.`);
    });
}

function parametersIn(pantry: Pantry): Promise<Map<Ingredient, Parameter[]>> {
  const { listParameters } =
    require('../analysis/parameters/list') as typeof import('../analysis/parameters/list');
  return withProgress('Reading templates', () => listParameters(pantry, printNote));
}

async function listEntriesOf(
  pantry: Pantry,
  parametersByIngredient?: Map<Ingredient, Parameter[]>,
): Promise<ListEntry[]> {
  const { readDocs } = require('../search') as typeof import('../search');
  const entries: ListEntry[] = [];
  for (const ingredient of Object.values(pantry.ingredients)) {
    const { name, path, entryPoints } = ingredient;
    const { description, status } = await readDocs(ingredient);
    const ingredientPath = ingredientPathOf(ingredient);
    const parameters = parametersByIngredient?.get(ingredient);
    entries.push({ name, ingredientPath, path, description, status, entryPoints, parameters });
  }
  return entries;
}

function toRow({ ingredientPath, entryPoints, description }: ListEntry): Row {
  const keys = Object.entries(entryPoints).flatMap(([key, entryPoint]) => (entryPoint ? key : []));
  return [styled('bold', ingredientPath), styled('dim', keys.join(' ')), description];
}
