// The files that `init` and `new` write.

import fs from 'node:fs';
import path from 'node:path';
import { lstat } from '../io/disk';
import { DEFAULT_ENTRY_POINTS, MARKER } from '../model/entry-points';

export const SCAFFOLDED = ['sass', 'handlebars', 'javaScript', 'model'] as const;

export type Scaffolded = (typeof SCAFFOLDED)[number];

export type Files = [file: string, content: string][];

export function ingredientFiles(
  folder: string,
  name: string,
  keys: readonly Scaffolded[],
  isEsm: boolean,
): Files {
  const title = path
    .basename(folder)
    .replace(/(?<=.)[-_]+(?=.)/g, ' ')
    .replace(/^./, (first) => first.toUpperCase());
  // A class cannot start with a digit.
  const className = name.replaceAll('/', '-').replace(/^(?![a-z_])/i, 'i-');
  const exported = isEsm ? 'export default' : 'module.exports =';
  const contents: Record<Scaffolded, string> = {
    sass: `.${className} {\n  padding: 1rem;\n}\n`,
    handlebars: `<div class="${className}">{{label}}</div>\n`,
    javaScript: `${exported} function mount(element) {\n  element.classList.add('is-ready');\n}${isEsm ? '' : ';'}\n`,
    model: `${exported} { label: '${title}' };\n`,
  };
  return [
    [
      path.join(folder, MARKER),
      `# ${title}\n\nSay here what this ingredient is for. This paragraph is its description.\n`,
    ],
    ...SCAFFOLDED.filter((key) => keys.includes(key)).map((key): Files[number] => [
      path.join(folder, DEFAULT_ENTRY_POINTS[key]),
      contents[key],
    ]),
  ];
}

/** Writes all of the files or, if one is there already, none. Gives their paths. */
export function writeNew(files: Files): string[] {
  const paths = files.map(([file]) => file);
  const taken = paths.find(lstat);
  if (taken) throw new Error(`${taken} exists already, so nothing was written.`);
  for (const [file, content] of files) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, content, { flag: 'wx' });
  }
  return paths;
}
