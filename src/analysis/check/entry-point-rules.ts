// Files that look as if they were meant to be entry points, but are not.

import memoize from 'lodash/memoize';
import { MANIFEST } from '../../core/declarations/manifest';
import { entryPointNamesOf } from '../../core/discovery/location';
import type { IngredientNode } from '../graph/nodes';
import type { ModuleGraph } from '../graph/module-graph';
import { childPath, entriesIn } from '../../fs/disk';
import { memoized } from '../../fs/memo';
import { DEFAULT_ENTRY_POINTS } from '../../core/model/entry-points';
import { LANGUAGE_OF_ENTRY_POINT, languageOfFile } from '../../core/model/languages';
import { getOwn } from '../../core/model/collections';
import { problem, type Finding, type Problem } from './rules';

const stemOf = (name: string): string => name.slice(0, name.lastIndexOf('.'));

export function entryPointChecker({
  packageRoot,
  memo,
  sources,
}: ModuleGraph): (member: IngredientNode) => Problem[] {
  const namesByKey = [...entryPointNamesOf(packageRoot)].filter(([key]) => key !== 'assets');
  /** What to say of a file, for each entry point that it resembles. */
  const likenessesOf = memoize((name: string) =>
    namesByKey.flatMap(([key, names]) => {
      const finding = misnamed(name, names) ?? undeclared(name, key, names);
      return finding ? { key, finding } : [];
    }),
  );

  return ({ ingredient, folder }) => {
    const problems: Problem[] = [];
    for (const { name } of memoized(memo, entriesIn, ingredient.path)) {
      const likeness = likenessesOf(name).find(({ key }) => !getOwn(ingredient.entryPoints, key));
      if (!likeness) continue;
      // A `Model.js` or an `index.css` that the script imports is a private file like any other.
      const mayBePrivate = !/^_?index\.(?!css$)/i.test(name);
      if (mayBePrivate && sources.has(childPath(folder, name))) continue;
      const [rule, text] = likeness.finding;
      problems.push(problem(rule, text, childPath(ingredient.path, name)));
    }
    return problems;
  };
}

function misnamed(name: string, names: readonly string[]): Finding {
  const plain = (each: string): string =>
    each
      .toLowerCase()
      .replace(/^_(?=.*\.s[ac]ss$)/, '')
      .replace(/\.handlebars$/, '.hbs');
  const meant = names.includes(name)
    ? undefined
    : names.find((each) => plain(each) === plain(name));
  const text = `"${name}" is no entry point, since the names are exact. Rename it to ${meant}.`;
  return meant ? ['misnamed-entry-point', text] : undefined;
}

function undeclared(name: string, key: string, names: readonly string[]): Finding {
  const usual = getOwn<string>(DEFAULT_ENTRY_POINTS, key);
  if (!usual || stemOf(name) !== stemOf(usual) || names.includes(name)) return undefined;
  if (languageOfFile(name) !== LANGUAGE_OF_ENTRY_POINT.get(key)) return undefined;
  const line = `"entryPoints": { "${key}": [${[name, ...names].map((each) => `"${each}"`).join(', ')}] }`;
  return [
    'undeclared-entry-point',
    `"${name}" is no entry point until it is declared. Add \`${line}\` under "roux" in ${MANIFEST}.`,
  ];
}
