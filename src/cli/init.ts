import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { MANIFEST, pantryRootOf, parseManifest, readManifest } from '../core/declarations/manifest';
import type { Manifest } from '../core/declarations/manifest';
import { initialize } from '../core/discovery/initialize';
import {
  manifestRewrite,
  planExports,
  readManifestFile,
  type ManifestFile,
} from '../analysis/exports-map';
import { entriesIn, lstat, nearestFolderWith, upwardFrom } from '../fs/disk';
import { MARKER } from '../core/model/entry-points';
import { Pantry } from '../core/model/pantry';
import type { Apply } from '../fs/transaction';
import { inheritOwner } from '../fs/transaction/owners';
import { examples, globalsOf } from './arguments';
import { inTransaction } from './changes';
import { declaredName } from './current-pantry';
import { ingredientFiles, newFiles, SCAFFOLDED, type Files } from './scaffold';
import { printNote, printResult, relative, table, type Line } from './terminal';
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
      const outer = nearestFolderWith(MARKER, folder);
      if (outer)
        throw new Error(`${outer} is an ingredient, and a pantry cannot start inside one.`);

      const { files, isInPackage } = await withFolder(folder, () =>
        inTransaction(folder, (apply) => start(folder, name, options, apply)),
      );
      const made = files.map(([file]) => file);
      printResult(command, made, () => made.map(relative));
      if (isInPackage && options.typescript) {
        printNote(`${relative(path.join(folder, MANIFEST))} now declares "roux.entryPoints".`);
      }
      nextSteps(folder, isInPackage).forEach(printNote);
    });
}

/** The lock and the journal need the folder, so it is made, and removed, outside the transaction. */
async function withFolder<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const missing = [...upwardFrom(folder)].filter((each) => !lstat(each));
  try {
    fs.mkdirSync(folder, { recursive: true });
    for (const each of [...missing].reverse()) inheritOwner(each, path.dirname(each));
    return await work();
  } catch (error) {
    for (const each of missing) if (lstat(each) && entriesIn(each).length === 0) fs.rmdirSync(each);
    throw error;
  }
}

async function start(
  folder: string,
  name: string,
  options: Options,
  apply: Apply,
): Promise<{ files: Files; isInPackage: boolean }> {
  const home = readManifestFile(folder);
  if (Object.keys((await initialize({ name, path: folder })).ingredients).length > 0) {
    throw new Error(`${folder} is a pantry already. Add to it with \`roux new\`.`);
  }
  const files = home
    ? startInPackage(home, options, apply)
    : await startPackage(folder, name, options, apply);
  return { files, isInPackage: !!home };
}

async function startPackage(
  folder: string,
  name: string,
  options: Options,
  apply: Apply,
): Promise<Files> {
  const manifest = {
    name,
    version: '0.1.0',
    ...(options.typescript && { type: 'module', roux: { entryPoints: TYPESCRIPT_ENTRY_POINTS } }),
  };
  const files: Files = [
    [path.join(folder, MANIFEST), toJson(manifest)],
    ...firstFiles(folder, manifest, options),
  ];
  apply({ rewrites: newFiles(files) });
  const home = readManifestFile(folder)!;
  const { map } = planExports(await initialize({ name, path: folder }), home);
  apply({ rewrites: [manifestRewrite(home, map)] });
  return files;
}

/** It gets no `exports`, which would close whatever else the package holds. */
function startInPackage(home: ManifestFile, options: Options, apply: Apply): Files {
  const { file, bytes: before, folder } = home;
  const after = options.typescript ? withTypeScriptDeclared(home) : before;
  const files = firstFiles(folder, parseManifest(after, file), options);
  apply({ rewrites: [...newFiles(files), ...(after === before ? [] : [{ file, before, after }])] });
  return files;
}

function nextSteps(folder: string, needsMap: boolean): Line[] {
  const steps = [
    ['npx roux new button', 'adds an ingredient'],
    ['npx roux preview', 'shows the catalog; it needs sass and esbuild installed'],
    ['npx roux check', 'checks every reference'],
    ...(needsMap ? [['npx roux exports', 'lets Node and bundlers find the ingredients']] : []),
    ['npm pack', 'makes the package'],
  ];
  const heading = relative(folder) === '.' ? 'Next:' : `Next, in ${relative(folder)}:`;
  return [heading, ...table(steps.map(([step, effect]) => [`  ${step}`, effect!]))];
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
