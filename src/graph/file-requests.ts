// How each language turns a path without an extension into a file.

import path from 'node:path';
import { childPath, isFile, isFolder, realPath } from '../io/disk';
import { probe } from '../io/exact-case';
import { completions, type Language } from '../model/languages';

const SCRIPT_EXTENSIONS = ['.js', '.json', '.mjs', '.cjs', '.jsx', '.ts', '.tsx'];

export function isRelative(request: string): boolean {
  return /^\.\.?(\/|$)/.test(request);
}

/** The files that the absolute path `base` can stand for, best first. */
export function candidatesFor(base: string, language: Language, isImport = false): string[] {
  const namesFor = (name: string): string[] =>
    language === 'sass'
      ? sassNames(name, isImport)
      : language === 'javaScript'
        ? [name, ...SCRIPT_EXTENSIONS.map((extension) => name + extension)]
        : completions(name, language);
  const folder = path.dirname(base);
  return [
    ...namesFor(path.basename(base)).map((name) => childPath(folder, name)),
    ...namesFor('index').map((name) => childPath(base, name)),
  ];
}

function sassNames(name: string, isImport: boolean): string[] {
  const extensions = [...(isImport ? ['.import.scss'] : []), '.scss', '.sass', '.css'];
  const names = /\.(scss|sass|css)$/.test(name) ? [name] : extensions.map((each) => name + each);
  return names.flatMap((each) => [each, `_${each}`]);
}

/** The real path of the file that `base` stands for. */
export function findFile(base: string, language: Language, isImport?: boolean): string | undefined {
  if (!isFolder(path.dirname(base))) return undefined;
  const file = candidatesFor(base, language, isImport).find(
    (candidate) => isFile(candidate) && probe(path.dirname(candidate), path.basename(candidate)),
  );
  return file && realPath(file);
}
