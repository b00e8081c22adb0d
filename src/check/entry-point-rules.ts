// Files that look as if they were meant to be entry points, but are not.

import type { Dirent } from 'node:fs';
import path from 'node:path';
import { MANIFEST } from '../declarations/manifest';
import { entryPointNamesOf } from '../discovery/place';
import type { Member } from '../graph/members';
import type { Survey } from '../graph/survey';
import { childPath } from '../io/disk';
import { DEFAULT_ENTRY_POINTS } from '../model/entry-points';
import { LANGUAGE_OF_ENTRY_POINT, languageOfFile } from '../model/languages';
import { getOwn } from '../model/records';
import { problem, type Finding, type Problem } from './rules';

const stemOf = (name: string): string => name.slice(0, name.lastIndexOf('.'));

export function entryPointChecker(
  survey: Survey,
): (member: Member, entries: Dirent[]) => Problem[] {
  const namesByKey = [...entryPointNamesOf(survey.home)].filter(([key]) => key !== 'assets');

  return ({ ingredient, folder }, entries) => {
    const absent = namesByKey.filter(([key]) => !getOwn(ingredient.entryPoints, key));
    return entries.flatMap(({ name }) => {
      const finding = absent
        .map(([key, names]) => misnamed(name, names) ?? undeclared(name, key, names))
        .find(Boolean);
      // A `Model.js` or an `index.css` that the script imports is a private file like any other.
      const mayBePrivate = !/^_?index\.(?!css$)/i.test(name);
      if (!finding || (mayBePrivate && survey.sources.has(childPath(folder, name)))) return [];
      return problem(...finding, childPath(ingredient.path, name));
    });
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
  if (languageOfFile(path.extname(name)) !== LANGUAGE_OF_ENTRY_POINT.get(key)) return undefined;
  const line = `"entryPoints": { "${key}": [${[name, ...names].map((each) => `"${each}"`).join(', ')}] }`;
  return [
    'undeclared-entry-point',
    `"${name}" is no entry point until it is declared. Add \`${line}\` under "roux" in ${MANIFEST}.`,
  ];
}
