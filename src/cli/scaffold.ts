// The files that `init` and `new` write.

import path from 'node:path';
import type { PackageRoot } from '../core/declarations/manifest';
import { entryPointNamesOf } from '../core/discovery/location';
import { lstat } from '../fs/disk';
import { MARKER } from '../core/model/entry-points';
import { LANGUAGE_IDS } from '../core/model/languages';
import type { Rewrite } from '../fs/transaction/change';

/** In the order in which `new` lists their files. */
export const SCAFFOLDED = [...new Set(['sass', ...LANGUAGE_IDS, 'model'] as const)];

export type Scaffolded = (typeof SCAFFOLDED)[number];

export type Files = [file: string, content: string][];

/** Each entry point gets the first file name that the pantry declares for it. */
export function ingredientFiles(
  folder: string,
  name: string,
  keys: readonly Scaffolded[],
  packageRoot: PackageRoot,
): Files {
  const { languageOfEntryPoint, TEMPLATE_LANGUAGES } =
    require('../languages') as typeof import('../languages');
  const { scaffoldModel, scaffoldPreviewScript } =
    require('../languages/javascript') as typeof import('../languages/javascript');
  const title = path
    .basename(folder)
    .replace(/(?<=.)[-_]+(?=.)/g, ' ')
    .replace(/^./, (first) => first.toUpperCase());
  // A class cannot start with a digit.
  const className = name.replaceAll('/', '-').replace(/^(?![a-z_])/i, 'i-');
  const options = { className, packageType: packageRoot.manifest.type };
  const names = entryPointNamesOf(packageRoot);
  const filenameOf = (key: string): string => names.get(key)![0]!;

  const description = 'Say here what this ingredient is for. This paragraph is its description.';
  const files: Files = [[path.join(folder, MARKER), `# ${title}\n\n${description}\n`]];
  const add = (key: string, contentOf: (filename: string) => string): unknown =>
    files.push([path.join(folder, filenameOf(key)), contentOf(filenameOf(key))]);

  for (const key of SCAFFOLDED.filter((each) => keys.includes(each))) {
    if (key === 'model') add(key, (file) => scaffoldModel(file, title, options));
    else add(key, (file) => languageOfEntryPoint(key)!.scaffold(file, options));
  }
  if (keys.includes('javaScript') && TEMPLATE_LANGUAGES.some(({ id }) => keys.includes(id))) {
    add('previewScript', (file) => scaffoldPreviewScript(file, filenameOf('javaScript'), options));
  }
  return files;
}

/** Throws if one of the files is there already. */
export function newFiles(files: Files): Rewrite[] {
  const taken = files.map(([file]) => file).find(lstat);
  if (taken) throw new Error(`${taken} exists already, so nothing was written.`);
  return files.map(([file, content]) => ({ file, after: Buffer.from(content) }));
}
