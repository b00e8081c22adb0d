import path from 'node:path';
import { childPath, isFile, realPath } from '../io/disk';
import type { Language } from '../model/languages';

export { isRelative } from './candidates';

const EXTENSIONS = ['', '.js', '.json', '.mjs', '.cjs', '.jsx', '.ts', '.tsx'];

/** The real path of the script that `base` stands for. */
export function findFile(base: string, language: Language): string | undefined {
  const stems = language === 'javaScript' ? [base, childPath(path.resolve(base), 'index')] : [];
  const file = stems.flatMap((stem) => EXTENSIONS.map((each) => stem + each)).find(isFile);
  return file && realPath(file);
}
