import fs from 'node:fs';
import path from 'node:path';
import { Option, type Command } from 'commander';
import { manifestRewrite, planExports, readManifestFile } from '../analysis/exports-map';
import { withMissingFields } from '../analysis/exports-map/manifest-file';
import {
  MANIFEST,
  pantryRootOf,
  parseManifest,
  readManifest,
  type Manifest,
} from '../core/declarations/manifest';
import { initialize } from '../core/discovery/initialize';
import { INGREDIENT_FILE } from '../core/model/entry-points';
import { EXTENSIONS, TEMPLATE_LANGUAGE_IDS } from '../core/model/languages';
import { Pantry } from '../core/model/pantry';
import { ancestorsOf, entriesIn, lstat, nearestFolderWith } from '../fs/disk';
import type { Apply } from '../fs/transaction';
import type { Rewrite } from '../fs/transaction/change';
import { inheritOwner } from '../fs/transaction/owners';
import { examples, globalsOf } from './arguments';
import { inTransaction, pantryNameOf, type CurrentPantry } from './current-pantry';
import { ingredientFiles, newFile } from './new';
import { printFiles, printNote, relative, table, type Line } from './terminal';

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
  template?: (typeof TEMPLATE_LANGUAGE_IDS)[number];
}

export function addInit(program: Command): void {
  program
    .command('init')
    .description('create a pantry with one example ingredient, keeping any existing package.json')
    .argument('[folder]', 'where to create it (default: the current folder)')
    .option('--typescript', 'use TypeScript entry points, and declare them in package.json')
    .addOption(
      new Option('--template <language>', 'the template language').choices(TEMPLATE_LANGUAGE_IDS),
    )
    .addHelpText('after', examples('init', 'init packages/ui --typescript --template nunjucks'))
    .action(init);
}

async function init(target: string | undefined, options: Options, command: Command): Promise<void> {
  const folder = path.resolve(target ?? globalsOf(command).pantry ?? '.');
  const name = readManifest(folder) ? pantryNameOf(folder) : path.basename(folder).toLowerCase();
  if (!Pantry.isValidName(name)) {
    const rule = 'it must be valid for a new npm package';
    command.error(`error: "${name}" is not a valid pantry name: ${rule}`);
  }
  const outer = nearestFolderWith(INGREDIENT_FILE, folder);
  if (outer) throw new Error(`${outer} is an ingredient, and a pantry cannot be inside one.`);

  const created = await withCreatedFolder(folder, () =>
    inTransaction(folder, (apply) => createPantry({ name, path: folder }, options, apply)),
  );
  const files = created.map(({ file }) => file);
  printFiles(command, files);
  const manifestPath = path.join(folder, MANIFEST);
  const hadManifest = !files.includes(manifestPath);
  if (hadManifest && entryPointsFor(options)) {
    printNote(`${relative(manifestPath)} now declares "roux.entryPoints".`);
  }
  nextSteps(folder, hadManifest, options).forEach(printNote);
}

/**
 * Creates `folder` for `work`, and removes it again on failure. This cannot be part of the
 * transaction, whose lock and journal are in that folder.
 */
async function withCreatedFolder<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const missing = [...ancestorsOf(folder)].filter((each) => !lstat(each));
  try {
    fs.mkdirSync(folder, { recursive: true });
    for (const each of [...missing].reverse()) inheritOwner(each, path.dirname(each));
    return await work();
  } catch (error) {
    for (const each of missing) if (lstat(each) && entriesIn(each).length === 0) fs.rmdirSync(each);
    throw error;
  }
}

/** Returns the new files. */
async function createPantry(
  pantry: CurrentPantry,
  options: Options,
  apply: Apply,
): Promise<Rewrite[]> {
  const { name, path: folder } = pantry;
  const existing = readManifestFile(folder);
  const entryPoints = entryPointsFor(options);
  if (Object.keys((await initialize(pantry)).ingredients).length > 0) {
    throw new Error(`${folder} is already a pantry. Add an ingredient with \`roux new\`.`);
  }
  if (existing) {
    // It gets no `exports`, which would stop others from importing the package's existing files.
    const { file, bytes: before } = existing;
    const after = entryPoints ? withMissingFields(existing, { roux: { entryPoints } }) : before;
    const files = initialFiles(folder, parseManifest(after, file), options);
    apply({ rewrites: after === before ? files : [...files, { file, before, after }] });
    return files;
  }

  const manifest = {
    name,
    version: '0.1.0',
    ...(options.typescript && { type: 'module' }),
    ...(entryPoints && { roux: { entryPoints } }),
  };
  const files = [
    newJsonFile(folder, MANIFEST, manifest),
    ...initialFiles(folder, manifest, options),
  ];
  apply({ rewrites: files });
  const manifestFile = readManifestFile(folder)!;
  const { map } = planExports(await initialize(pantry), manifestFile);
  apply({ rewrites: [manifestRewrite(manifestFile, map)] });
  return files;
}

/** What the options need in `roux.entryPoints`, if anything. */
function entryPointsFor({ typescript, template = 'handlebars' }: Options): object | undefined {
  const ofTemplate = template !== 'handlebars' && { [template]: `index${EXTENSIONS[template][0]}` };
  return (typescript ?? ofTemplate)
    ? { ...ofTemplate, ...(typescript && TYPESCRIPT_ENTRY_POINTS) }
    : undefined;
}

function nextSteps(folder: string, needsMap: boolean, { template }: Options): Line[] {
  const peers = template && template !== 'handlebars' ? `${template}, sass` : 'sass';
  const steps = [
    ['npx roux new button', 'adds an ingredient'],
    ['npx roux preview', `shows the catalog; it needs ${peers} and esbuild installed`],
    ['npx roux check', 'checks every reference'],
    ...(needsMap ? [['npx roux exports', 'lets Node and bundlers find the ingredients']] : []),
    ['npm pack', 'creates the package tarball'],
  ];
  const heading = relative(folder) === '.' ? 'Next:' : `Next, in ${relative(folder)}:`;
  return [heading, ...table(steps.map(([step, effect]) => [`  ${step}`, effect!]))];
}

function initialFiles(folder: string, manifest: Manifest, { typescript }: Options): Rewrite[] {
  const files = ingredientFiles(pantryRootOf(folder, manifest), 'example', { folder, manifest });
  const needsConfig = typescript && !lstat(path.join(folder, 'tsconfig.json'));
  return needsConfig ? [newJsonFile(folder, 'tsconfig.json', TSCONFIG), ...files] : files;
}

function newJsonFile(folder: string, name: string, value: object): Rewrite {
  return newFile(path.join(folder, name), `${JSON.stringify(value, null, 2)}\n`);
}
