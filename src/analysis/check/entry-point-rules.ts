// The rules for files that look like entry points, but are not.

import memoize from 'lodash/memoize';
import { MANIFEST } from '../../core/declarations/manifest';
import { entryPointNamesOf } from '../../core/discovery/location';
import type { IngredientNode } from '../graph/nodes';
import type { ModuleGraph } from '../graph/module-graph';
import { childPath } from '../../fs/disk';
import { DEFAULT_ENTRY_POINTS } from '../../core/model/entry-points';
import { isTemplateLanguage, languageOfEntryPoint, languageOfFile } from '../../languages';
import { getOwn } from '../../core/model/collections';
import { problem, type Finding, type Problem } from './rules';

const stemOf = (name: string): string => name.slice(0, name.lastIndexOf('.'));

export function entryPointChecker({
  packageRoot,
  linker,
  sources,
}: ModuleGraph): (node: IngredientNode) => Problem[] {
  const namesByKey = [...entryPointNamesOf(packageRoot)].filter(([key]) => key !== 'assets');
  /** A finding for each entry point that a file's name resembles. */
  const resemblancesOf = memoize((name: string) =>
    namesByKey.flatMap(([key, names]) => {
      const finding = misnamed(name, names) ?? undeclared(name, key, names);
      return finding ? { key, finding } : [];
    }),
  );

  return ({ ingredient, folder }) => {
    const problems: Problem[] = [];
    for (const { name } of linker.finder.listings.entriesIn(folder)) {
      const resemblance = resemblancesOf(name).find(
        ({ key }) => !getOwn(ingredient.entryPoints, key),
      );
      if (!resemblance) continue;
      // A `Model.js` or an `index.css` that the script imports is a private file like any other.
      const mayBePrivate = !/^_?index\.(?!css$)/i.test(name);
      if (mayBePrivate && sources.has(childPath(folder, name))) continue;
      const [rule, text] = resemblance.finding;
      problems.push(problem(rule, text, childPath(ingredient.path, name)));
    }
    return problems;
  };
}

function misnamed(name: string, names: readonly string[]): Finding {
  const meant = names.includes(name)
    ? undefined
    : names.find((each) => normalized(each) === normalized(name));
  const text = `"${name}" is not an entry point, since the name has to match exactly. Rename it to ${meant}.`;
  return meant ? ['misnamed-entry-point', text] : undefined;
}

/** Without the differences that people overlook: letter case, Sass's `_`, and a template's other extension. */
function normalized(name: string): string {
  const plain = name.toLowerCase().replace(/^_(?=.*\.s[ac]ss$)/, '');
  const language = languageOfFile(plain);
  return isTemplateLanguage(language) ? stemOf(plain) + language.extensions[0] : plain;
}

function undeclared(name: string, key: string, names: readonly string[]): Finding {
  const usual = getOwn<string>(DEFAULT_ENTRY_POINTS, key);
  if (!usual || stemOf(name) !== stemOf(usual) || names.includes(name)) return undefined;
  if (languageOfFile(name) !== languageOfEntryPoint(key)) return undefined;
  const line = `"entryPoints": { "${key}": [${[name, ...names].map((each) => `"${each}"`).join(', ')}] }`;
  return [
    'undeclared-entry-point',
    `"${name}" is not an entry point until it is declared. Add \`${line}\` under "roux" in ${MANIFEST}.`,
  ];
}
