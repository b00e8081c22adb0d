// Finds the macro that renders an ingredient, as `govukButton` in `button/macro.njk` does.

import path from 'node:path';
import { getOwn } from '../../core/model/collections';
import type { Ingredient } from '../../core/model/ingredient';
import { EXTENSIONS, type LanguageId } from '../../core/model/languages';
import { isFile, pathIn } from '../../fs/disk';
import type { Track } from '../../fs/file-cache';
import type { Macro } from '../language';
import { readSource } from '../read-source';
import { splitAtCommas } from './scan';

const COMMENT = /\{#.*?#\}/gs;
const MACRO = /\{%[-~]?\s*macro\s+(\w+)(.*?)%\}.*?\{%[-~]?\s*endmacro\b.*?%\}/gs;
const DEFINITION = /\{%[-~]?\s*(from|import|set|endmacro)\b.*?%\}/gs;

/** It looks in the `macro` entry point, then in a file called `macro`, then in the template. */
export function findMacro(
  { path: folder, entryPoints }: Ingredient,
  language: LanguageId,
  track: Track = () => {},
): Macro | undefined {
  const template = getOwn(entryPoints, language)?.filename;
  const extensions = [...(template ? [path.extname(template)] : []), ...EXTENSIONS[language]];
  const declared = getOwn(entryPoints, 'macro')?.filename;
  const filenames = [declared, ...extensions.map((extension) => `macro${extension}`), template];

  for (const filename of new Set(filenames)) {
    if (!filename || !extensions.includes(path.extname(filename))) continue;
    const file = pathIn(folder, filename);
    track(file);
    const text = textOf(file).replace(COMMENT, '');
    // A template that also has output keeps its macros for its own use.
    if (filename === template && text.replace(MACRO, '').replace(DEFINITION, '').trim()) continue;
    const signatures = new Map(
      Array.from(text.matchAll(MACRO), ([, name, rest]) => [name!, rest!]),
    );
    const name = mainMacroOf([...signatures.keys()], path.basename(folder));
    if (name) return { filename, name, parameters: parametersIn(signatures.get(name)!) };
  }
  return undefined;
}

/** `a` and `b`, for `(a, b = ["c", d])`. */
function parametersIn(signature: string): string[] {
  const tokens = Array.from(signature.matchAll(/"[^"]*"|'[^']*'|\w+|\S/g), ([text]) => ({
    text,
    start: 0,
  }));
  return splitAtCommas(tokens.slice(1)).flatMap(([name]) => name?.text ?? []);
}

/** `check` reports a file that cannot be read. */
function textOf(file: string): string {
  try {
    return isFile(file) ? readSource(file) : '';
  } catch {
    return '';
  }
}

/** The one with the shortest name that ends with the folder's, or else the first. A leading `_` makes one private. */
function mainMacroOf(names: string[], folderName: string): string | undefined {
  const letters = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
  const exported = names.filter((name) => !name.startsWith('_'));
  const named = exported.filter((name) => letters(name).endsWith(letters(folderName)));
  return named.sort((a, b) => a.length - b.length)[0] ?? exported[0];
}
