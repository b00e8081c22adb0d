import type { Command } from 'commander';
import type { Ingredient } from '../core/model/ingredient';
import { ingredientPathOf } from '../core/model/ingredient-path';
import { examples } from './arguments';
import { currentPantry } from './current-pantry';
import { withProgress } from './progress';
import { printNote, printResult, styled, table, type Row } from './terminal';

interface ListEntry extends Pick<Ingredient, 'name' | 'path' | 'entryPoints'> {
  ingredientPath: string;
  description: string;
  status: string | undefined;
}

export function addList(program: Command): void {
  program
    .command('list')
    .description('list the ingredients, with their entry points and descriptions')
    .addHelpText('after', examples('list', 'list --pantry node_modules/@acme/ui --json'))
    .action(async (_options, command: Command) => {
      const pantry = await withProgress('Finding ingredients', () => currentPantry(command));
      const ingredients = Object.values(pantry.ingredients);
      const entries = await withProgress('Reading docs', () => listEntriesOf(ingredients));
      printResult(command, entries, () => table(entries.map(toRow)));
      if (entries.length === 0) printNote(`There are no ingredients in ${pantry.path}.`);
    });
}

async function listEntriesOf(ingredients: Ingredient[]): Promise<ListEntry[]> {
  const { readDocs } = require('../search') as typeof import('../search');
  const entries: ListEntry[] = [];
  for (const ingredient of ingredients) {
    const { name, path, entryPoints } = ingredient;
    const { description, status } = await readDocs(ingredient);
    const ingredientPath = ingredientPathOf(ingredient);
    entries.push({ name, ingredientPath, path, description, status, entryPoints });
  }
  return entries;
}

function toRow({ ingredientPath, entryPoints, description }: ListEntry): Row {
  const keys = Object.entries(entryPoints).flatMap(([key, entryPoint]) => (entryPoint ? key : []));
  return [styled('bold', ingredientPath), styled('dim', keys.join(' ')), description];
}
