// Reads an ingredient's examples. To add a format, write a `Reader`, list it here, and add its name
// to `EXAMPLE_FORMATS`.

import path from 'node:path';
import once from 'lodash/once';
import type { ExampleFormat } from '../core/declarations/sources';
import { contains, pathIn, realPath } from '../fs/disk';
import { SourceError } from '../languages/source-error';
import type { Example, Reader, ReaderHost } from './example';
import type { ExampleFile } from './files';
import { readFixtures } from './fixtures';

const READERS: Record<ExampleFormat, Reader> = {
  data: ({ file, name }, host) => [
    { name, load: once(async () => ({ data: await host.importData(file) })) },
  ],

  templates({ file, name }, { languages }) {
    const template = { file, language: languages.ofExample(file).id };
    return [{ name, load: () => ({ data: {}, template }) }];
  },

  fixtures: readFixtures,
};

/**
 * A file that cannot be read gives one example, which fails to load.
 *
 * @param packageFolder No example is read from outside this, or the ingredient's own folder.
 */
export function readExamples(
  files: readonly ExampleFile[],
  host: ReaderHost,
  packageFolder: string,
): Example[] {
  const allowed = files.length > 0 ? [packageFolder, host.ingredient.path].map(realPath) : [];
  return files.flatMap(({ format, filename }) => {
    const given = pathIn(host.ingredient.path, filename);
    const file = realPath(given);
    const name = path.posix.basename(filename).replace(/(?<=.)(\.html(?=\.))?\.\w+$/, '');
    [given, file].forEach((each) => host.track(each));
    try {
      if (allowed.some((folder) => contains(folder, file)))
        return READERS[format]({ file, name }, host);
      throw new SourceError('This example links to a file outside the package.', given);
    } catch (error) {
      return { name, load: () => Promise.reject(error as Error) };
    }
  });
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
