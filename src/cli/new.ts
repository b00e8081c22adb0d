import { InvalidArgumentError, type Command } from 'commander';
import { isSearched } from '../discovery/folders';
import { initialize } from '../discovery/initialize';
import { readManifest } from '../declarations/manifest';
import { folderOf } from '../discovery/place';
import { Ingredient, NAME_RULE } from '../model/ingredient';
import { ingredientPathOf } from '../model/ingredient-path';
import { examples, someOf } from './arguments';
import { locatePantry } from './current-pantry';
import { ingredientFiles, SCAFFOLDED, writeNew, type Scaffolded } from './scaffold';
import { printResult, relative } from './terminal';

export function addNew(program: Command): void {
  program
    .command('new')
    .description('add an ingredient')
    .argument('<name>', 'such as button or forms/date-picker', toName)
    .option(
      '--with <entry-points>',
      `some of ${SCAFFOLDED.join(',')} (default: all)`,
      someOf(SCAFFOLDED),
    )
    .addHelpText('after', examples('new button', 'new forms/date-picker --with sass,handlebars'))
    .action(async (name: string, options: { with?: Scaffolded[] }, command: Command) => {
      const location = locatePantry(command);
      const pantry = await initialize(location);
      for (const other of Object.values(pantry.ingredients)) expectApart(name, other);

      const isEsm = readManifest(location.path)?.type === 'module';
      const made = writeNew(
        ingredientFiles(folderOf(pantry.path, name), name, options.with ?? SCAFFOLDED, isEsm),
      );
      printResult(command, made, () => made.map(relative));
    });
}

function toName(name: string): string {
  if (!Ingredient.isValidName(name))
    throw new InvalidArgumentError(`It is not valid: ${NAME_RULE}.`);
  if (!name.split('/').every(isSearched))
    throw new InvalidArgumentError('No tool looks in node_modules.');
  return name;
}

/** Without regard to letter case, since the pantry may be installed where the disk has none. */
function expectApart(name: string, other: Ingredient): void {
  const [wanted, taken] = [`${name}/`.toLowerCase(), other.name && `${other.name}/`.toLowerCase()];
  const otherPath = ingredientPathOf(other);
  if (wanted === taken) throw new Error(`The ingredient "${otherPath}" exists already.`);
  if (wanted.startsWith(taken))
    throw new Error(`"${name}" would lie inside "${otherPath}", and ingredients do not nest.`);
  if (taken.startsWith(wanted))
    throw new Error(`"${name}" is a group, and as an ingredient it would hide "${otherPath}".`);
}
