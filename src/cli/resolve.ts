import { InvalidArgumentError, type Command } from 'commander';
import { presentEntryPoints } from '../core/model/ingredient';
import { parseIngredientPath } from '../core/model/ingredient-path';
import { resolve } from '../core/resolution/resolve';
import { examples } from './arguments';
import { locatePantry } from './current-pantry';
import { printResult, relative, table } from './terminal';

type Names = NonNullable<ReturnType<typeof parseIngredientPath>>;

export function addResolve(program: Command): void {
  program
    .command('resolve')
    .description(
      'print the path of an ingredient or entry point, in this pantry or an installed one',
    )
    .argument('<ingredient-path>', 'such as @acme/ui/button', toNames)
    .argument('[entry-point]', 'such as sass or javaScript')
    .addHelpText('after', examples('resolve @acme/ui/button', 'resolve @acme/ui/button sass'))
    .action(async (names: Names, key: string | undefined, _options, command: Command) => {
      const { name, path } = locatePantry(command);
      const config = { pantries: { [name]: path }, from: path };
      if (key) {
        const file = await resolve(names.pantry, names.ingredient, key, config);
        return printResult(command, file, () => [file]);
      }
      const ingredient = await resolve(names.pantry, names.ingredient, config);
      printResult(command, ingredient, () => [
        relative(ingredient.path),
        ...table(presentEntryPoints(ingredient).map(([each, filename]) => [`  ${each}`, filename])),
      ]);
    });
}

function toNames(text: string): Names {
  const names = parseIngredientPath(text);
  if (!names) throw new InvalidArgumentError('It must have the form <pantry>/<ingredient>.');
  return names;
}
