import type { Command } from 'commander';
import { presentEntryPoints } from '../core/model/ingredient';
import { ingredientPathOf } from '../core/model/ingredient-path';
import { examples } from './arguments';
import { currentPantry } from './current-pantry';
import { withProgress } from './progress';
import { printNote, printResult, styled, table } from './terminal';

export function addList(program: Command): void {
  program
    .command('list')
    .description('list the ingredients, with their entry points and descriptions')
    .addHelpText('after', examples('list', 'list --pantry node_modules/@acme/ui --json'))
    .action(async (_options, command: Command) => {
      const { readDocs } = require('../search') as typeof import('../search');
      const pantry = await withProgress('Finding ingredients', () => currentPantry(command));
      const ingredients = Object.values(pantry.ingredients);
      const listed = await withProgress('Reading docs', async () => {
        const all = [];
        for (const ingredient of ingredients) {
          const { name, path, entryPoints } = ingredient;
          const { description, status } = await readDocs(ingredient);
          all.push({
            name,
            ingredientPath: ingredientPathOf(ingredient),
            path,
            description,
            status,
            entryPoints,
          });
        }
        return all;
      });

      printResult(command, listed, () =>
        table(
          listed.map(({ ingredientPath, description }, index) => [
            styled('bold', ingredientPath),
            styled(
              'dim',
              presentEntryPoints(ingredients[index]!)
                .map(([key]) => key)
                .join(' '),
            ),
            description,
          ]),
        ),
      );
      if (listed.length === 0) printNote(`There is no ingredient in ${pantry.path}.`);
    });
}
