// The rules for the pantry's `package.json`.

import path from 'node:path';
import {
  DECLARATION_KEYS,
  declarationsOf,
  type CheckSettings,
} from '../../core/declarations/declarations';
import { MANIFEST, type PackageRoot } from '../../core/declarations/manifest';
import { staleExports } from '../exports-map';
import type { ModuleGraph } from '../graph/module-graph';
import { childPath, isFile } from '../../fs/disk';
import { readText } from '../../fs/text';
import { isObject } from '../../core/model/arguments';
import { nearestName } from '../../core/model/hints';
import { getOwn } from '../../core/model/collections';
import { positionFinder, withLineFeeds, type Position } from '../../languages/reference';
import { problem, RULE_NAMES, type Problem, type Rule } from './rules';

/** A problem, and the keys of its location in the file. */
type ManifestFinding = [rule: Rule, text: string, keys: (string | number)[]];

export function declarationProblems(
  graph: ModuleGraph,
  packageRoot: PackageRoot,
  { ignore }: CheckSettings,
): Problem[] {
  const file = childPath(packageRoot.folder, MANIFEST);
  return [
    ...unknownKeys(declarationsOf(packageRoot)),
    ...unknownRules(ignore),
    ...missingFiles(graph, packageRoot),
    ...staleMap(graph, packageRoot),
  ].map(([rule, text, keys]) => problem(rule, text, file, positionIn(file, keys)));
}

function unknownKeys(declarations: Record<string, unknown>): ManifestFinding[] {
  const unknown = (section: object, known: readonly string[], keys: string[]): ManifestFinding[] =>
    Object.keys(section)
      .filter((key) => !known.includes(key))
      .map((key) => [
        'unknown-declaration',
        `roux does not know "${[...keys, key].join('.')}". ${choices(key, known)}`,
        [...keys, key],
      ]);
  return [
    ...unknown(declarations, Object.keys(DECLARATION_KEYS), ['roux']),
    ...Object.entries(declarations).flatMap(([key, section]) => {
      const known = getOwn(DECLARATION_KEYS, key);
      return known && isObject(section) ? unknown(section, known, ['roux', key]) : [];
    }),
  ];
}

function unknownRules(ignore: string[]): ManifestFinding[] {
  return ignore.flatMap((name, index): ManifestFinding[] => {
    if (RULE_NAMES.includes(name as Rule)) return [];
    const text = `There is no rule "${name}" to ignore. ${choices(name, RULE_NAMES)}`;
    return [['unknown-declaration', text, ['roux', 'check', 'ignore', index]]];
  });
}

function choices(name: string, known: readonly string[]): string {
  const nearest = nearestName(name, known);
  return nearest ? `Did you mean "${nearest}"?` : `It knows ${known.join(', ')}.`;
}

function missingFiles(
  { startingPoints }: ModuleGraph,
  packageRoot: PackageRoot,
): ManifestFinding[] {
  return startingPoints
    .declaredIn(packageRoot)
    .filter(({ file }) => !isFile(file))
    .map(({ key, file }) => [
      'unresolved',
      `"roux.${key}" cannot be resolved: there is no file ${path.relative(packageRoot.folder, file)}. Create it, or correct the path.`,
      ['roux', ...key.split('.')],
    ]);
}

function staleMap({ pantry }: ModuleGraph, packageRoot: PackageRoot): ManifestFinding[] {
  const plan = staleExports(pantry, packageRoot);
  if (!plan) return [];
  const [first, ...rest] = [...plan.added, ...plan.changed, ...plan.removed];
  const where = first ? `, at "${first}"${rest.length > 0 ? ` and ${rest.length} more` : ''}` : '';
  const text = `"exports" no longer matches the ingredients${where}. Run \`roux exports\`.`;
  return [['stale-exports', text, ['exports']]];
}

function positionIn(file: string, keys: (string | number)[]): Position {
  const { findNodeAtLocation, parseTree } =
    require('jsonc-parser') as typeof import('jsonc-parser');
  const text = withLineFeeds(readText(file));
  const root = parseTree(text);
  const value = root && findNodeAtLocation(root, keys);
  const node = value?.parent?.type === 'property' ? value.parent : value;
  return positionFinder(text)(node?.offset ?? 0);
}
