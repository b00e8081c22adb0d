// The rules that are about how ingredients use each other.

import { declaredPackages, MANIFEST, type PackageRoot } from '../../core/declarations/manifest';
import { entryPointNamesOf } from '../../core/discovery/location';
import { isSassLoad } from '../graph/candidates';
import { components, shortestRing } from '../graph/digraph';
import type { SourceFile } from '../graph/link';
import { asGiven, type IngredientNode } from '../graph/nodes';
import type { ModuleGraph, Use } from '../graph/module-graph';
import { byLocation } from '../../core/model/collections';
import { groupIntoMap } from '../../core/model/collections';
import type { ReferenceKind } from '../../languages/reference';
import { problem, type Problem, type Rule } from './rules';

const LONGEST_RING_SHOWN = 20;

function problemAt({ source, link }: Use, rule: Rule, text: string): Problem {
  return problem(rule, text, asGiven(source.file, source.owner), link);
}

export function cycles({ ownNodes, uses }: ModuleGraph): Problem[] {
  const own = new Set(ownNodes.map(({ id }) => id));
  const usesBy = groupIntoMap(
    uses.filter(({ stage, user, used }) => stage === 'build' && user.id !== used.id),
    ({ user }) => user.id,
  );
  const usedBy = (id: string): string[] => usesBy.get(id)?.map(({ used }) => used.id) ?? [];

  return components([...own], usedBy).flatMap((cycle) => {
    const start = cycle.length > 1 ? cycle.sort().find((id) => own.has(id)) : undefined;
    if (start === undefined) return [];
    const inCycle = new Set(cycle);
    const ring = shortestRing(start, (id) =>
      usedBy(id)
        .filter((each) => inCycle.has(each))
        .sort(),
    );
    const shown = ring.slice(0, LONGEST_RING_SHOWN);
    if (shown.length < ring.length) shown.push(`(${ring.length - shown.length} more)`);
    const others = cycle.length > ring.length ? `, in a knot of ${cycle.length}` : '';
    const text = `These ingredients use each other${others}: ${[...shown, start].join(' → ')}. Move what they share to an ingredient of its own.`;
    const firstSteps = usesBy.get(start)!.filter(({ used }) => used.id === ring[1]);
    return firstSteps.map((use) => problemAt(use, 'cycle', text)).sort(byLocation)[0]!;
  });
}

export function undeclaredPantries(
  { pantry, uses }: ModuleGraph,
  home: PackageRoot,
  isOwn: (source: SourceFile) => boolean,
): Problem[] {
  const declared = new Set([pantry.name, ...declaredPackages(home.manifest)]);
  const firstByName = new Map<string, Problem>();
  for (const use of uses) {
    const name = use.used.ingredient.pantryName;
    if (declared.has(name) || use.link.isFilePath || use.link.isAlias || !isOwn(use.source))
      continue;
    const text = `The pantry "${name}" is in use, but ${MANIFEST} does not list it. Add it to "dependencies" or "peerDependencies".`;
    const here = problemAt(use, 'undeclared-pantry', text);
    const first = firstByName.get(name);
    if (!first || byLocation(here, first) < 0) firstByName.set(name, here);
  }
  return [...firstByName.values()];
}

export function missingStyles({
  uses,
  sourcesOf,
}: ModuleGraph): (member: IngredientNode) => Problem[] {
  const usesByUser = groupIntoMap(
    uses.filter(({ stage }) => stage === 'build'),
    ({ user }) => user,
  );
  const usesOf = (member: IngredientNode, isWanted: (kind: ReferenceKind) => boolean): Use[] =>
    (usesByUser.get(member) ?? []).filter(({ link }) => isWanted(link.kind));

  /** Broken Sass may well be meant to load it, and is reported already. */
  const hasBrokenSass = (member: IngredientNode): boolean =>
    [...sourcesOf.get(member)!].some(
      ({ language, error, links }) =>
        language === 'sass' &&
        (error ?? links.some(({ kind, miss, error }) => isSassLoad(kind) && (miss ?? error))),
    );

  return (member) => {
    const unstyled = new Map<string, Use>();
    for (const use of usesOf(member, (kind) => kind === 'partial')) {
      const { id, ingredient } = use.used;
      const isSound = use.link.file && !use.link.isFilePath;
      if (isSound && ingredient.entryPoints.sass && !unstyled.has(id)) unstyled.set(id, use);
    }
    const loaded = new Set([member]);
    for (const each of loaded) {
      unstyled.delete(each.id);
      if (unstyled.size === 0 || hasBrokenSass(each)) return [];
      for (const { used } of usesOf(each, (kind) => isSassLoad(kind) || kind === 'css-import'))
        loaded.add(used);
    }
    const sheet =
      member.ingredient.entryPoints.sass?.filename ??
      entryPointNamesOf(member.packageRoot).get('sass')![0];
    return [...unstyled].map(([id, use]) => {
      const text = `The template uses "${id}", but this ingredient's Sass does not load that one's. Add \`@use "${id}";\` to ${sheet}.`;
      return problemAt(use, 'missing-style', text);
    });
  };
}
