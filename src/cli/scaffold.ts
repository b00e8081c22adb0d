// The files that `init` and `new` write.

import path from 'node:path';
import type { PackageRoot } from '../core/declarations/manifest';
import { entryPointNamesOf } from '../core/discovery/location';
import { lstat } from '../fs/disk';
import { MARKER } from '../core/model/entry-points';
import { isTypeScript } from '../core/model/languages';
import type { Rewrite } from '../fs/transaction/change';

export const SCAFFOLDED = ['sass', 'handlebars', 'javaScript', 'model'] as const;

export type Scaffolded = (typeof SCAFFOLDED)[number];

export type Files = [file: string, content: string][];

/** Each entry point gets the best name that the pantry declares, and the language of that name. */
export function ingredientFiles(
  folder: string,
  name: string,
  wanted: readonly Scaffolded[],
  home: PackageRoot,
): Files {
  const title = path
    .basename(folder)
    .replace(/(?<=.)[-_]+(?=.)/g, ' ')
    .replace(/^./, (first) => first.toUpperCase());
  // A class cannot start with a digit.
  const className = name.replaceAll('/', '-').replace(/^(?![a-z_])/i, 'i-');
  const names = entryPointNamesOf(home);
  const filenameOf = (key: string): string => names.get(key)![0]!;
  const isEsm = (file: string): boolean =>
    /\.js$/.test(file) ? home.manifest.type === 'module' : !file.endsWith('.cjs');
  const exported = (file: string): string => (isEsm(file) ? 'export default' : 'module.exports =');

  const contents = {
    sass: (file: string) =>
      file.endsWith('.sass')
        ? `.${className}\n  padding: 1rem\n`
        : `.${className} {\n  padding: 1rem;\n}\n`,
    handlebars: () => `<div class="${className}">{{label}}</div>\n`,
    javaScript(file: string) {
      const signature = isTypeScript(file) ? '(element: Element): void' : '(element)';
      return `${exported(file)} function mount${signature} {\n  element.classList.add('is-ready');\n}${isEsm(file) ? '' : ';'}\n`;
    },
    model: (file: string) =>
      file.endsWith('.json')
        ? `{ "label": "${title}" }\n`
        : `${exported(file)} { label: '${title}' };\n`,
    previewScript(file: string) {
      // TypeScript names a module by the file that it compiles to.
      const script = `./${filenameOf('javaScript').replace(/\.([cm]?)tsx?$/, '.$1js')}`;
      const load = isEsm(file)
        ? `import mount from '${script}';`
        : `const mount = require('${script}')${isEsm(filenameOf('javaScript')) ? '.default' : ''};`;
      return `${load}\n\ndocument.querySelectorAll('.${className}').forEach((element) => mount(element));\n`;
    },
  };

  const keys: (keyof typeof contents)[] = SCAFFOLDED.filter((key) => wanted.includes(key));
  if (keys.includes('handlebars') && keys.includes('javaScript')) keys.push('previewScript');
  return [
    [
      path.join(folder, MARKER),
      `# ${title}\n\nSay here what this ingredient is for. This paragraph is its description.\n`,
    ],
    ...keys.map((key): Files[number] => [
      path.join(folder, filenameOf(key)),
      contents[key](filenameOf(key)),
    ]),
  ];
}

/** Throws if one of the files is there already. */
export function newFiles(files: Files): Rewrite[] {
  const taken = files.map(([file]) => file).find(lstat);
  if (taken) throw new Error(`${taken} exists already, so nothing was written.`);
  return files.map(([file, content]) => ({ file, after: Buffer.from(content) }));
}
