// The keys that one ingredient should have.

import path from 'node:path';
import { DEFAULT_ENTRY_POINTS } from '../model/entry-points';
import { presentEntryPoints, type Ingredient } from '../model/ingredient';
import type { Layout } from './layout';

/** The conditions that roux writes, in their order, each with the key of its entry point. */
export const CONDITIONS: ReadonlyMap<string, string> = new Map([
  ['types', 'types'],
  ['sass', 'sass'],
  ['handlebars', 'handlebars'],
  ['default', 'javaScript'],
]);

export type OwnTarget = string | Record<string, string>;

export function keysOf(ingredient: Ingredient, layout: Layout): Map<string, OwnTarget> {
  const [subpath, folder] = [`./${ingredient.name}`, layout.folderOf(ingredient.name)];
  // What a caller's predicate picked is not the package's to publish.
  const files = new Map(
    presentEntryPoints(ingredient).filter(([key, file]) =>
      layout.entryPointNames.get(key)?.includes(file),
    ),
  );
  const keys = new Map<string, OwnTarget>();

  const conditions = [...CONDITIONS].flatMap(([condition, key]): [string, string][] => {
    const file = files.get(key) ?? (key === 'types' && typesOf(files.get('javaScript')));
    const isThere = files.has(key) || (file && layout.kindOf(folder + file));
    return isThere ? [[condition, folder + file]] : [];
  });
  if (conditions.length > 0) keys.set(subpath, Object.fromEntries(conditions));

  for (const [key, file] of files) {
    const isDefault = Object.hasOwn(DEFAULT_ENTRY_POINTS, key);
    if (isDefault ? key === 'assets' : layout.kindOf(folder + file) === 'folder') {
      keys.set(`${subpath}/${file}/*`, `${folder}${file}/*`);
      continue;
    }
    keys.set(`${subpath}/${file}`, folder + file);
    const short = `${subpath}/${shortNameOf(file)}`;
    if (!isDefault && !short.endsWith('/index') && !keys.has(short)) keys.set(short, folder + file);
  }
  return keys;
}

/** A script in TypeScript needs no `types`: the compiler follows `default` to it. */
function typesOf(script = 'index.js'): string | undefined {
  const [, stem, format] = /^(.*)\.([cm]?)[jt]sx?$/.exec(script) ?? [];
  return stem && `${stem}.d.${format}ts`;
}

/** `_mixins.scss` is loaded as `mixins`, and `utils.js` as `utils`. */
function shortNameOf(file: string): string {
  const { name, ext } = path.posix.parse(file);
  return /^\.s[ac]ss$/.test(ext) ? name.replace(/^_/, '') : name;
}
