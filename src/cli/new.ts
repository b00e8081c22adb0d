import type { Command } from 'commander';
import { initialize } from '../discovery/initialize';
import { MANIFEST, readManifest } from '../declarations/manifest';
import { folderOf } from '../discovery/place';
import { staleExports, writeExports } from '../exports-map';
import { expectFreeName } from '../mend/free-name';
import { examples, newIngredientName, someOf } from './arguments';
import { locatePantry } from './current-pantry';
import { ingredientFiles, SCAFFOLDED, writeNew, type Scaffolded } from './scaffold';
import { printNote, printResult, relative } from './terminal';

export function addNew(program: Command): void {
  program
    .command('new')
    .description('add an ingredient')
    .argument('<name>', 'such as button or forms/date-picker', newIngredientName)
    .option(
      '--with <entry-points>',
      `some of ${SCAFFOLDED.join(',')} (default: all)`,
      someOf(SCAFFOLDED),
    )
    .addHelpText('after', examples('new button', 'new forms/date-picker --with sass,handlebars'))
    .action(async (name: string, options: { with?: Scaffolded[] }, command: Command) => {
      const location = locatePantry(command);
      const pantry = await initialize(location);
      expectFreeName(name, Object.values(pantry.ingredients));

      const home = { folder: location.path, manifest: readManifest(location.path) ?? {} };
      const made = writeNew(
        ingredientFiles(folderOf(pantry.path, name), name, options.with ?? SCAFFOLDED, home),
      );
      const stale = staleExports(await initialize(location), home);
      if (stale) {
        writeExports(home.folder, stale.map);
        printNote(`"exports" in ${MANIFEST} now covers it.`);
        for (const key of stale.removed) printNote(`It no longer has "${key}".`);
      }
      printResult(command, made, () => made.map(relative));
    });
}
