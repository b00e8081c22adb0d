import path from 'node:path';
import type { Command } from 'commander';
import { initialize } from '../discovery/initialize';
import { MANIFEST, pantryRootOf, readManifest } from '../declarations/manifest';
import { nearestFolderWith, stat } from '../io/disk';
import { MARKER } from '../model/entry-points';
import { Pantry } from '../model/pantry';
import { examples, globalsOf } from './arguments';
import { declaredName } from './current-pantry';
import { ingredientFiles, SCAFFOLDED, writeNew, type Files } from './scaffold';
import { printResult, relative } from './terminal';

const FIRST_INGREDIENT = 'example';

export function addInit(program: Command): void {
  program
    .command('init')
    .description('start a pantry, with one ingredient; a package.json that is there is kept')
    .argument('[folder]', 'where to start it (default: here)')
    .addHelpText('after', examples('init', 'init packages/ui'))
    .action(async (given: string | undefined, _options, command: Command) => {
      const folder = path.resolve(given ?? globalsOf(command).pantry ?? '.');
      const manifest = readManifest(folder);
      const folderName = path.basename(folder);
      const name = declaredName(folder) ?? (manifest ? folderName : folderName.toLowerCase());
      if (!Pantry.isValidName(name)) {
        command.error(
          `error: "${name}" is not a valid pantry name: it must suit a new npm package`,
        );
      }
      await expectNoPantry(name, folder);

      const files: Files = [];
      if (!manifest)
        files.push([
          path.join(folder, MANIFEST),
          `${JSON.stringify({ name, version: '0.1.0' }, null, 2)}\n`,
        ]);
      const first = path.join(pantryRootOf(folder, manifest), FIRST_INGREDIENT);
      files.push(
        ...ingredientFiles(first, FIRST_INGREDIENT, SCAFFOLDED, manifest?.type === 'module'),
      );
      const made = writeNew(files);
      printResult(command, made, () => made.map(relative));
    });
}

async function expectNoPantry(name: string, folder: string): Promise<void> {
  const outer = nearestFolderWith(MARKER, folder);
  if (outer) throw new Error(`${outer} is an ingredient, and a pantry cannot start inside one.`);
  if (
    stat(folder) &&
    Object.keys((await initialize({ name, path: folder })).ingredients).length > 0
  ) {
    throw new Error(`${folder} is a pantry already. Add to it with \`roux new\`.`);
  }
}
