// Reads an ingredient's examples. To add a format, write a `Reader`, list it here, and add its name
// to `EXAMPLE_FORMATS`.

import path from 'node:path';
import once from 'lodash/once';
import { sectionOf } from '../core/declarations/declarations';
import type { PackageRoot } from '../core/declarations/manifest';
import type { ExampleFormat } from '../core/declarations/sources';
import { contains, pathIn, realPath } from '../fs/disk';
import { SourceError } from '../languages/source-error';
import type { Example, Reader, ReaderHost } from './example';
import type { ExampleFile } from './files';
import { readFixtures } from './fixtures';

const READERS: Record<Exclude<ExampleFormat, 'fractal'>, Reader> = {
  data: ({ file, name }, host) => [
    { name, load: once(async () => ({ data: await host.importData(file) })) },
  ],

  templates({ file, name }, { languages }) {
    const template = { file, language: languages.ofExample(file).id };
    return [{ name, load: () => ({ data: {}, template, isCall: true }) }];
  },

  fixtures: readFixtures,
};

/** Fractal's conventions give a component variants even if it has no configuration of its own. */
export function usesFractal(pkg: PackageRoot | undefined): boolean {
  return sectionOf(pkg, 'examples').fractal !== undefined;
}

/** A file that cannot be read gives one example, which fails to load. */
export async function readExamples(
  files: readonly ExampleFile[],
  host: ReaderHost,
): Promise<Example[]> {
  const { ingredient, packageRoot } = host;
  const allowed = once(() => [packageRoot.folder, ingredient.path].map(realPath));
  const examples = files.flatMap(({ format, filename }) => {
    if (format === 'fractal') return [];
    const given = pathIn(ingredient.path, filename);
    const file = realPath(given);
    const name = path.posix.basename(filename).replace(/(?<=.)(\.html(?=\.))?\.\w+$/, '');
    [given, file].forEach((each) => host.track(each));
    try {
      if (allowed().some((folder) => contains(folder, file)))
        return READERS[format]({ file, name }, host);
      throw new SourceError('This example links to a file outside the package.', given);
    } catch (error) {
      return failing(name, error);
    }
  });
  if (!usesFractal(packageRoot)) return examples;
  const { readFractal } = require('./fractal') as typeof import('./fractal');
  const declared = files.find(({ format }) => format === 'fractal')?.filename;
  const variants = await readFractal(declared, host).catch((error) => [failing('default', error)]);
  return [...variants, ...examples];
}

function failing(name: string, error: unknown): Example {
  return { name, load: () => Promise.reject(error as Error) };
}

/** The examples by key. A name that is taken gets a number, as in `large (2)`. */
export function byKey(
  examples: readonly Example[],
  taken: readonly string[],
): Map<string, Example> {
  const names = new Set(examples.map(({ name }) => name));
  const used = new Set(taken);
  return new Map(
    examples.map((example) => {
      let key = example.name;
      const isAnothersName = (): boolean => key !== example.name && names.has(key);
      for (let count = 2; used.has(key) || isAnothersName(); count++)
        key = `${example.name} (${count})`;
      used.add(key);
      return [key, example];
    }),
  );
}
