// The rules for the pantry's `package.json`.

import path from 'node:path';
import type { JSONPath } from 'jsonc-parser';
import {
  DECLARATION_KEYS,
  declarationsOf,
  declaresPostcss,
} from '../../core/declarations/declarations';
import { MANIFEST, type PackageRoot } from '../../core/declarations/manifest';
import { isObject } from '../../core/model/arguments';
import { nearestName } from '../../core/model/hints';
import { declaredLoadPaths, declaredStatic } from '../../core/declarations/sources';
import { childPath, isFile, isFolder } from '../../fs/disk';
import { readText } from '../../fs/text';
import { positionFinder, withLineFeeds } from '../../languages/reference';
import { staleExports } from '../exports-map';
import type { CheckContext } from './context';
import { andMore, problem, RULE_NAMES, type Problem, type Rule } from './rules';

export function declarationProblems(context: CheckContext): Problem[] {
  const { packageRoot } = context.graph;
  if (!packageRoot) return [];
  // Nothing else in a check reads these, and they throw if the value is invalid.
  declaresPostcss(packageRoot);
  declaredStatic(packageRoot);
  const rules = [unknownKeys, unknownRules, missingFiles, missingLoadPaths, staleMap];
  return rules.flatMap((rule) => rule(packageRoot, context));
}

function unknownKeys(root: PackageRoot): Problem[] {
  const unknownIn = (section: unknown, known: readonly string[], keys: string[]): Problem[] =>
    Object.keys(isObject(section) ? section : {})
      .filter((key) => !known.includes(key))
      .map((key) => {
        const text = `roux does not know "${[...keys, key].join('.')}". ${choices(key, known)}`;
        return problemAtKey(root, [...keys, key], 'unknown-declaration', text);
      });
  const declarations = declarationsOf(root);
  const valueAt = (key: string): unknown =>
    key.split('.').reduce<unknown>((at, name) => isObject(at) && at[name], declarations);
  const topKeys = Object.keys(DECLARATION_KEYS).filter((key) => !key.includes('.'));
  return [
    ...unknownIn(declarations, topKeys, ['roux']),
    ...Object.entries(DECLARATION_KEYS).flatMap(([key, known]) =>
      known ? unknownIn(valueAt(key), known, ['roux', ...key.split('.')]) : [],
    ),
  ];
}

function unknownRules(root: PackageRoot, { checkSettings }: CheckContext): Problem[] {
  return checkSettings.ignore.flatMap((name, index) => {
    if (RULE_NAMES.includes(name as Rule)) return [];
    const text = `There is no rule "${name}" to ignore. ${choices(name, RULE_NAMES)}`;
    return problemAtKey(root, ['roux', 'check', 'ignore', index], 'unknown-declaration', text);
  });
}

function choices(name: string, known: readonly string[]): string {
  const nearest = nearestName(name, known);
  return nearest ? `Did you mean "${nearest}"?` : `It knows ${known.join(', ')}.`;
}

function missingFiles(root: PackageRoot, { graph }: CheckContext): Problem[] {
  return graph.startingPoints.declaredIn(root).flatMap(({ key, file }) => {
    if (isFile(file)) return [];
    const text = `"roux.${key}" cannot be resolved: there is no file ${path.relative(root.folder, file)}. Create it, or correct the path.`;
    return problemAtKey(root, ['roux', ...key.split('.')], 'unresolved', text);
  });
}

/** Only a warning, since Sass and the engines skip such a folder. */
function missingLoadPaths(root: PackageRoot): Problem[] {
  return declaredLoadPaths(root).flatMap((folder, index) => {
    if (isFolder(folder)) return [];
    const text = `"roux.loadPaths" names ${path.relative(root.folder, folder)}, but there is no such folder.`;
    return problemAtKey(root, ['roux', 'loadPaths', index], 'unknown-declaration', text);
  });
}

function staleMap(root: PackageRoot, { graph }: CheckContext): Problem[] {
  const plan = staleExports(graph.pantry, root);
  if (!plan) return [];
  const [first, ...rest] = [...plan.added, ...plan.changed, ...plan.removed];
  const where = first ? `, at "${first}"${andMore(rest)}` : '';
  const text = `"exports" no longer matches the ingredients${where}. Run \`roux exports\`.`;
  return [problemAtKey(root, ['exports'], 'stale-exports', text)];
}

function problemAtKey(root: PackageRoot, keys: JSONPath, rule: Rule, text: string): Problem {
  const jsonc = require('jsonc-parser') as typeof import('jsonc-parser');
  const file = childPath(root.folder, MANIFEST);
  const json = withLineFeeds(readText(file));
  const tree = jsonc.parseTree(json);
  const value = tree && jsonc.findNodeAtLocation(tree, keys);
  const node = value?.parent?.type === 'property' ? value.parent : value;
  return problem(rule, text, file, positionFinder(json)(node?.offset ?? 0));
}
