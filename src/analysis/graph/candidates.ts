// The files that a path can stand for.

import path from 'node:path';
import { childPath } from '../../fs/disk';
import { completions, SCRIPT_EXTENSIONS, STYLE_EXTENSIONS } from '../../core/model/languages';
import type { ReferenceKind } from '../../languages/reference';

const MODULE_EXTENSIONS = ['', ...SCRIPT_EXTENSIONS, '.json', '.css'];

/** A script is imported by the name that it has once it is compiled. */
const SOURCE_EXTENSIONS: Record<string, string[]> = {
  '.js': ['.ts', '.tsx'],
  '.jsx': ['.tsx', '.ts'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};

export function isRelative(request: string): boolean {
  return /^\.\.?(\/|$)/.test(request);
}

/** Whether Sass itself loads the file, where a bundler or a browser loads the other kinds. */
export function isSassLoad(kind: ReferenceKind): boolean {
  return kind === 'use' || kind === 'forward' || kind === 'import' || kind === 'load-css';
}

export function isModule(kind: ReferenceKind): boolean {
  return kind === 'module' || kind === 'type';
}

/** The TypeScript files that a script's name may stand for, best first. */
export function sourceNamesOf(name: string, withDeclarations: boolean): string[] {
  const dot = name.lastIndexOf('.');
  const extensions = SOURCE_EXTENSIONS[name.slice(dot)] ?? [];
  const declarations = withDeclarations ? extensions.map((each) => `.d${each}`) : [];
  return [...extensions, ...declarations].map((each) => name.slice(0, dot) + each);
}

/** Every file that some tool may take a script's name for. Which it does is for a resolver to say. */
export function namesakesOf(name: string, kind: ReferenceKind): string[] {
  const names = MODULE_EXTENSIONS.map((extension) => name + extension);
  if (kind === 'type') names.push(`${name}.d.ts`);
  return names.concat(sourceNamesOf(name, kind === 'type'));
}

/** For the absolute path `base`, in ranks, best first. Two files of one rank are ambiguous. */
export function candidatesFor(base: string, kind: ReferenceKind): string[][] {
  if (isModule(kind)) {
    const stems = [base, childPath(base, 'index')];
    return stems.flatMap((stem) => namesakesOf(stem, kind)).map((file) => [file]);
  }
  // A worker's URL is completed as an import is.
  const mayBeScript = kind === 'url' && /^(\.[cm]?jsx?)?$/.test(path.extname(base));
  if (mayBeScript) return namesakesOf(base, kind).map((file) => [file]);
  if (kind === 'css-import') return [[base], [`${base}.css`]];
  if (kind !== 'partial' && !isSassLoad(kind)) return [[base]];
  const ranksIn = (folder: string, name: string): string[][] =>
    namesFor(name, kind).map((rank) => rank.map((each) => childPath(folder, each)));
  return [...ranksIn(path.dirname(base), path.basename(base)), ...ranksIn(base, 'index')];
}

function namesFor(name: string, kind: ReferenceKind): string[][] {
  if (kind === 'partial') return completions(name, 'handlebars').map((each) => [each]);
  const written = STYLE_EXTENSIONS.find((extension) => name.endsWith(extension));
  const stem = written ? name.slice(0, -written.length) : name;
  const ranks = written ? [[written]] : [['.scss', '.sass'], ['.css']];
  return (kind === 'import' ? [`${stem}.import`, stem] : [stem]).flatMap((each) =>
    ranks.map((rank) => rank.flatMap((extension) => [each + extension, `_${each}${extension}`])),
  );
}
