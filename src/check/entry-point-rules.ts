// Files that look as if they were meant to be entry points, but are not.

import memoize from 'lodash/memoize';
import { MANIFEST } from '../declarations/manifest';
import { entryPointNamesOf } from '../discovery/place';
import type { Member } from '../graph/members';
import type { Survey } from '../graph/survey';
import { childPath, entriesIn } from '../io/disk';
import { recall } from '../io/memo';
import { DEFAULT_ENTRY_POINTS } from '../model/entry-points';
import { LANGUAGE_OF_ENTRY_POINT, languageOfFile } from '../model/languages';
import { getOwn } from '../model/records';
import { problem, type Finding, type Problem } from './rules';

const stemOf = (name: string): string => name.slice(0, name.lastIndexOf('.'));

export function entryPointChecker({ home, memo, sources }: Survey): (member: Member) => Problem[] {
  const namesByKey = [...entryPointNamesOf(home)].filter(([key]) => key !== 'assets');
  /** What to say of a file, for each entry point that it resembles. */
  const likenessesOf = memoize((name: string) =>
    namesByKey.flatMap(([key, names]) => {
      const finding = misnamed(name, names) ?? undeclared(name, key, names);
      return finding ? { key, finding } : [];
    }),
  );

  return ({ ingredient, folder }) => {
    const problems: Problem[] = [];
    for (const { name } of recall(memo, entriesIn, ingredient.path)) {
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
