import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import {
  manifestRewrite,
  planExports,
  readManifestFile,
  type ManifestFile,
} from '../analysis/exports-map';
import { declaredEntryPoints } from '../core/declarations/declarations';
import {
  MANIFEST,
  pantryRootOf,
  parseManifest,
  readManifest,
  type Manifest,
} from '../core/declarations/manifest';
import { initialize } from '../core/discovery/initialize';
import { MARKER } from '../core/model/entry-points';
import { Pantry } from '../core/model/pantry';
import { entriesIn, lstat, nearestFolderWith, upwardFrom } from '../fs/disk';
import { spliceBytes } from '../fs/splice';
import { decodeText } from '../fs/text';
import type { Apply } from '../fs/transaction';
import { inheritOwner } from '../fs/transaction/owners';
import { examples, globalsOf } from './arguments';
import { declaredName, inTransaction } from './current-pantry';
import { ingredientFiles, newFiles, SCAFFOLDED, type Files } from './scaffold';
import { printNote, printResult, relative, table, type Line } from './terminal';

const EXAMPLE_INGREDIENT = 'example';

const TYPESCRIPT_ENTRY_POINTS = {
  javaScript: ['index.ts', 'index.js'],
  model: ['model.ts', 'model.js'],
  previewScript: ['preview.ts', 'preview.js'],
};

const TSCONFIG = {
  compilerOptions: {
    target: 'es2022',
    module: 'preserve',
    moduleResolution: 'bundler',
    strict: true,
    noEmit: true,
    skipLibCheck: true,
  },
};

interface Options {
  typescript?: boolean;
}

export function addInit(program: Command): void {
  program
    .command('init')
    .description('create a pantry with one example ingredient, keeping any existing package.json')
    .argument('[folder]', 'where to create it (default: the current folder)')
    .option('--typescript', 'use TypeScript entry points, and declare them in package.json')
    .addHelpText('after', examples('init', 'init packages/ui --typescript'))
    .action(async (folderArgument: string | undefined, options: Options, command: Command) => {
      const folder = path.resolve(folderArgument ?? globalsOf(command).pantry ?? '.');
      const existing = readManifest(folder);
      const folderName = path.basename(folder);
      const name = declaredName(folder) ?? (existing ? folderName : folderName.toLowerCase());
      if (!Pantry.isValidName(name)) {
        command.error(
          `error: "${name}" is not a valid pantry name: it must be valid for a new npm package`,
        );
      }
      const outer = nearestFolderWith(MARKER, folder);
      if (outer) throw new Error(`${outer} is an ingredient, and a pantry cannot be inside one.`);

      const { files, isInPackage } = await withCreatedFolder(folder, () =>
        inTransaction(folder, (apply) => createPantry(folder, name, options, apply)),
      );
      const created = files.map(([file]) => file);
      printResult(command, created, () => created.map(relative));
      if (isInPackage && options.typescript) {
        printNote(`${relative(path.join(folder, MANIFEST))} now declares "roux.entryPoints".`);
      }
      nextSteps(folder, isInPackage).forEach(printNote);
    });
}

/**
 * Creates `folder` for `work`, and removes it again on failure. This cannot be part of the
 * transaction, whose lock and journal are in that folder.
 */
async function withCreatedFolder<T>(folder: string, work: () => Promise<T>): Promise<T> {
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

async function createPantry(
  folder: string,
  name: string,
  options: Options,
  apply: Apply,
): Promise<{ files: Files; isInPackage: boolean }> {
  const manifestFile = readManifestFile(folder);
  if (Object.keys((await initialize({ name, path: folder })).ingredients).length > 0) {
    throw new Error(`${folder} is already a pantry. Add an ingredient with \`roux new\`.`);
  }
  const files = manifestFile
    ? addToExistingPackage(manifestFile, options, apply)
    : await createNewPackage(folder, name, options, apply);
  return { files, isInPackage: !!manifestFile };
}

async function createNewPackage(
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
    ...initialFiles(folder, manifest, options),
  ];
  apply({ rewrites: newFiles(files) });
  const manifestFile = readManifestFile(folder)!;
  const { map } = planExports(await initialize({ name, path: folder }), manifestFile);
  apply({ rewrites: [manifestRewrite(manifestFile, map)] });
  return files;
}

/** It adds no `exports`, which would stop others from importing the package's existing files. */
function addToExistingPackage(manifestFile: ManifestFile, options: Options, apply: Apply): Files {
  const { file, bytes: before, folder } = manifestFile;
  const after = options.typescript ? withTypeScriptDeclared(manifestFile) : before;
  const files = initialFiles(folder, parseManifest(after, file), options);
  apply({ rewrites: [...newFiles(files), ...(after === before ? [] : [{ file, before, after }])] });
  return files;
}

/** The bytes of an existing `package.json`, with the missing TypeScript entry points added. */
function withTypeScriptDeclared(manifestFile: ManifestFile): Buffer {
  const { modify } = require('jsonc-parser') as typeof import('jsonc-parser');
  const declared = declaredEntryPoints(manifestFile);
  let bytes: Buffer | undefined = manifestFile.bytes;
  const [, indent = '  '] = /^([ \t]+)"/m.exec(decodeText(bytes)) ?? [];
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length };

  for (const [key, names] of Object.entries(TYPESCRIPT_ENTRY_POINTS)) {
    if (declared.has(key)) continue;
    const edits = modify(decodeText(bytes), ['roux', 'entryPoints', key], names, {
      formattingOptions,
    });
    bytes = spliceBytes(
      bytes,
      edits.map(({ offset, length, content }) => ({
        start: offset,
        end: offset + length,
        text: content,
      })),
    );
    if (!bytes)
      throw new Error(
        `The encoding of ${manifestFile.file} cannot be preserved. Save it as UTF-8.`,
      );
  }
  return bytes;
}

function nextSteps(folder: string, needsMap: boolean): Line[] {
  const steps = [
    ['npx roux new button', 'adds an ingredient'],
    ['npx roux preview', 'shows the catalog; it needs sass and esbuild installed'],
    ['npx roux check', 'checks every reference'],
    ...(needsMap ? [['npx roux exports', 'lets Node and bundlers find the ingredients']] : []),
    ['npm pack', 'creates the package tarball'],
  ];
  const heading = relative(folder) === '.' ? 'Next:' : `Next, in ${relative(folder)}:`;
  return [heading, ...table(steps.map(([step, effect]) => [`  ${step}`, effect!]))];
}

function initialFiles(folder: string, manifest: Manifest, { typescript }: Options): Files {
  const first = path.join(pantryRootOf(folder, manifest), EXAMPLE_INGREDIENT);
  const files = ingredientFiles(first, EXAMPLE_INGREDIENT, SCAFFOLDED, { folder, manifest });
  const tsconfig = path.join(folder, 'tsconfig.json');
  return typescript && !lstat(tsconfig) ? [[tsconfig, toJson(TSCONFIG)], ...files] : files;
}

function toJson(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
