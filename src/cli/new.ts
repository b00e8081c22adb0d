import type { Command } from 'commander';
import { initialize } from '../core/discovery/initialize';
import { MANIFEST, readManifest } from '../core/declarations/manifest';
import { folderOf } from '../core/discovery/location';
import {
  manifestRewrite,
  readManifestFile,
  staleExports,
  type ExportsPlan,
} from '../analysis/exports-map';
import { expectFreeName } from '../analysis/fix/free-name';
import type { Apply } from '../fs/transaction';
import { examples, newIngredientName, someOf } from './arguments';
import { locatePantry, rewritePantry, type CurrentPantry } from './current-pantry';
import { exportsChangeNotes } from './exports';
import { ingredientFiles, newFiles, SCAFFOLDED, type Scaffolded } from './scaffold';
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
      const { made, plan } = await rewritePantry(command, (apply) =>
        addIngredient(locatePantry(command), name, options.with ?? SCAFFOLDED, apply),
      );
      if (plan) {
        printNote(`"exports" in ${MANIFEST} now covers it.`);
        exportsChangeNotes(plan, locatePantry(command).name).forEach(printNote);
      }
      printResult(command, made, () => made.map(relative));
    });
}

async function addIngredient(
  location: CurrentPantry,
  name: string,
  entryPoints: readonly Scaffolded[],
  apply: Apply,
): Promise<{ made: string[]; plan?: ExportsPlan }> {
  const pantry = await initialize(location);
  expectFreeName(name, Object.values(pantry.ingredients));
  const files = ingredientFiles(folderOf(pantry.path, name), name, entryPoints, {
    folder: location.path,
    manifest: readManifest(location.path) ?? {},
  });
  apply({ rewrites: newFiles(files) });

  const home = readManifestFile(location.path);
  const plan = staleExports(await initialize(location), home);
  if (plan) apply({ rewrites: [manifestRewrite(home!, plan.map)] });
  return { made: files.map(([file]) => file), plan };
}
