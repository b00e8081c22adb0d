// The files that a path can stand for in a style sheet or a template.

import path from 'node:path';
import { childPath } from '../io/disk';
import { completions, STYLE_EXTENSIONS } from '../model/languages';
import type { ReferenceKind } from '../scan/reference';

export function isRelative(request: string): boolean {
  return /^\.\.?(\/|$)/.test(request);
}

/** Whether Sass itself loads the file, where a bundler or a browser loads the other kinds. */
export function isSassLoad(kind: ReferenceKind): boolean {
  return kind === 'use' || kind === 'forward' || kind === 'import' || kind === 'load-css';
}

/** For the absolute path `base`, in ranks, best first. Two files of one rank are ambiguous. */
export function candidatesFor(base: string, kind: ReferenceKind): string[][] {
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
