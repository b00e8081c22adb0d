import path from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { manifestRewrite, readManifestFile, staleExports } from '../analysis/exports-map';
import { expectFreeName } from '../analysis/fix/free-name';
import { MANIFEST, readManifest, type PackageRoot } from '../core/declarations/manifest';
import { initialize } from '../core/discovery/initialize';
import { entryPointNamesIn, entryPointNamesOf } from '../core/discovery/location';
import { INGREDIENT_FILE } from '../core/model/entry-points';
import { LANGUAGE_IDS } from '../core/model/languages';
import { lstat, pathIn } from '../fs/disk';
import type { Rewrite } from '../fs/transaction/change';
import { examples, newNameError, someOf } from './arguments';
import { locatePantry, rewritePantry } from './current-pantry';
import { exportsChangeNotes } from './exports';
import { printFiles, printNote } from './terminal';

/** The entry points that can be created, in the order in which their files are listed. */
const KEYS = [...new Set(['sass', ...LANGUAGE_IDS, 'model'])];

export function addNew(program: Command): void {
  program
    .command('new')
    .description('add an ingredient')
    .argument('<name>', 'such as button or forms/date-picker', toNewName)
    .option(
      '--with <entry-points>',
      `some of ${KEYS.join(',')} (default: one template, and the rest)`,
      someOf(KEYS),
    )
    .addHelpText('after', examples('new button', 'new forms/date-picker --with sass,handlebars'))
    .action(create);
}

function toNewName(name: string): string {
  const error = newNameError(name);
  if (error) throw new InvalidArgumentError(error);
  return name;
}

async function create(name: string, options: { with?: string[] }, command: Command): Promise<void> {
  const { files, plan } = await rewritePantry(command, async (apply) => {
    const location = locatePantry(command);
    const pantry = await initialize(location);
    expectFreeName(name, Object.values(pantry.ingredients));
    const pkg = { folder: location.path, manifest: readManifest(location.path) ?? {} };
    const rewrites = ingredientFiles(pantry.path, name, pkg, options.with);
    apply({ rewrites });

    const manifestFile = readManifestFile(location.path);
    const plan = staleExports(await initialize(location), manifestFile);
    if (plan) apply({ rewrites: [manifestRewrite(manifestFile!, plan.map)] });
    return { files: rewrites.map(({ file }) => file), plan };
  });
  if (plan) {
    printNote(`"exports" in ${MANIFEST} now covers it.`);
    exportsChangeNotes(plan, locatePantry(command).name).forEach(printNote);
  }
  printFiles(command, files);
}

/** Each entry point gets the first file name that the pantry declares for it. */
export function ingredientFiles(
  root: string,
  name: string,
  pkg: PackageRoot,
  requested?: readonly string[],
): Rewrite[] {
  const { isTemplateLanguage, languageOfEntryPoint } =
    require('../languages') as typeof import('../languages');
  const { PantryLanguages } =
    require('../languages/pantry-languages') as typeof import('../languages/pantry-languages');
  const { scaffoldModel, scaffoldPreviewScript } =
    require('../languages/javascript') as typeof import('../languages/javascript');
  const folder = pathIn(root, name);
  const words = path.basename(folder).replace(/(?<=.)[-_]+(?=.)/g, ' ');
  const title = words.replace(/^./, (first) => first.toUpperCase());
  // A class cannot start with a digit.
  const className = name.replaceAll('/', '-').replace(/^(?![a-z_])/i, 'i-');
  const options = { className, packageType: pkg.manifest.type };
  const names = entryPointNamesIn(folder, entryPointNamesOf(pkg));
  const keys = requested ?? ['sass', new PantryLanguages(pkg).main.id, 'javaScript', 'model'];

  function filenameOf(key: string): string {
    const filename = names.get(key)?.[0];
    if (filename) return filename;
    const line = `"entryPoints": { "${key}": "index${languageOfEntryPoint(key)!.extensions[0]}" }`;
    throw new Error(
      `The pantry has no file name for ${key}. Add \`${line}\` under "roux" in ${MANIFEST}.`,
    );
  }

  function contentOf(key: string): string {
    const file = filenameOf(key);
    if (key === 'model') return scaffoldModel(file, title, options);
    if (key !== 'previewScript') return languageOfEntryPoint(key)!.scaffold(file, options);
    return scaffoldPreviewScript(file, filenameOf('javaScript'), options);
  }

  const chosen = KEYS.filter((key) => keys.includes(key));
  const hasTemplate = keys.map(languageOfEntryPoint).some(isTemplateLanguage);
  if (hasTemplate && keys.includes('javaScript')) chosen.push('previewScript');
  const description = 'Say here what this ingredient is for. This paragraph is its description.';
  return [
    newFile(path.join(folder, INGREDIENT_FILE), `# ${title}\n\n${description}\n`),
    ...chosen.map((key) => newFile(path.join(folder, filenameOf(key)), contentOf(key))),
  ];
}

export function newFile(file: string, content: string): Rewrite {
  if (lstat(file)) throw new Error(`${file} exists already, so nothing was written.`);
  return { file, after: Buffer.from(content) };
}
