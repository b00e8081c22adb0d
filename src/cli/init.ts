import path from 'node:path';
import type { Command } from 'commander';
import { MANIFEST, pantryRootOf, parseManifest, readManifest } from '../declarations/manifest';
import type { Manifest } from '../declarations/manifest';
import { initialize } from '../discovery/initialize';
import { planExports, writeExports } from '../exports-map';
import { lstat, nearestFolderWith, realPath, stat } from '../io/disk';
import { replaceFiles } from '../io/replace-files';
import { MARKER } from '../model/entry-points';
import { Pantry } from '../model/pantry';
import { examples, globalsOf } from './arguments';
import { declaredName } from './current-pantry';
import { ingredientFiles, SCAFFOLDED, writeNew, type Files } from './scaffold';
import { printNote, printResult, relative } from './terminal';
import { TSCONFIG, TYPESCRIPT_ENTRY_POINTS, withTypeScriptDeclared } from './typescript-pantry';

const FIRST_INGREDIENT = 'example';

interface Options {
  typescript?: boolean;
}

export function addInit(program: Command): void {
  program
    .command('init')
    .description('start a pantry, with one ingredient; a package.json that is there is kept')
    .argument('[folder]', 'where to start it (default: here)')
    .option('--typescript', 'declare TypeScript entry points in package.json, and start with those')
    .addHelpText('after', examples('init', 'init packages/ui --typescript'))
    .action(async (given: string | undefined, options: Options, command: Command) => {
      const folder = path.resolve(given ?? globalsOf(command).pantry ?? '.');
      const found = readManifest(folder);
      const folderName = path.basename(folder);
      const name = declaredName(folder) ?? (found ? folderName : folderName.toLowerCase());
      if (!Pantry.isValidName(name)) {
        command.error(
          `error: "${name}" is not a valid pantry name: it must suit a new npm package`,
        );
      }
      await expectNoPantry(name, folder);

      const made = found
        ? startInPackage(folder, found, options)
        : await startPackage(folder, name, options);
      printResult(command, made, () => made.map(relative));
    });
}

async function startPackage(folder: string, name: string, options: Options): Promise<string[]> {
  const manifest = {
    name,
    version: '0.1.0',
    ...(options.typescript && { type: 'module', roux: { entryPoints: TYPESCRIPT_ENTRY_POINTS } }),
  };
  const made = writeNew([
    [path.join(folder, MANIFEST), toJson(manifest)],
    ...firstFiles(folder, manifest, options),
  ]);
  const pantry = await initialize({ name, path: folder });
  writeExports(folder, planExports(pantry, { folder, manifest }).map);
  return made;
}

/** It gets no `exports`, which would close whatever else the package holds. */
function startInPackage(folder: string, manifest: Manifest, options: Options): string[] {
  if (!options.typescript) return writeNew(firstFiles(folder, manifest, options));
  const file = path.join(folder, MANIFEST);
  const bytes = withTypeScriptDeclared({ folder, manifest });
  const made = writeNew(firstFiles(folder, parseManifest(bytes, file), options));
  replaceFiles(new Map([[realPath(file), bytes]]));
  printNote(`${relative(file)} now declares "roux.entryPoints".`);
  return made;
}

function firstFiles(folder: string, manifest: Manifest, { typescript }: Options): Files {
  const first = path.join(pantryRootOf(folder, manifest), FIRST_INGREDIENT);
  const files = ingredientFiles(first, FIRST_INGREDIENT, SCAFFOLDED, { folder, manifest });
  const tsconfig = path.join(folder, 'tsconfig.json');
  return typescript && !lstat(tsconfig) ? [[tsconfig, toJson(TSCONFIG)], ...files] : files;
}

function toJson(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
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
