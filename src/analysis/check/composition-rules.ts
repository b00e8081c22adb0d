// The rules for how ingredients use each other.

import { declaredPackages, MANIFEST, type PackageRoot } from '../../core/declarations/manifest';
import { entryPointNamesOf } from '../../core/discovery/location';
import { components, shortestCycle } from '../graph/digraph';
import { isUnresolved, type SourceFile } from '../graph/link';
import { asGiven, type IngredientNode } from '../graph/nodes';
import type { ModuleGraph, Use } from '../graph/module-graph';
import { byLocation, groupIntoMap } from '../../core/model/collections';
import { isSassLoad, type ReferenceKind } from '../../languages/reference';
import { problem, type Problem, type Rule } from './rules';

const MAX_CYCLE_SHOWN = 20;

function problemAt({ source, link }: Use, rule: Rule, text: string): Problem {
  return problem(rule, text, asGiven(source.file, source.owner), link.reference);
}

export function cycles({ ownNodes, uses }: ModuleGraph): Problem[] {
  const own = new Set(ownNodes.map(({ id }) => id));
  const usesBy = groupIntoMap(
    uses.filter(({ phase, user, used }) => phase === 'build' && user.id !== used.id),
    ({ user }) => user.id,
  );
  const usedBy = (id: string): string[] => usesBy.get(id)?.map(({ used }) => used.id) ?? [];

  return components([...own], usedBy).flatMap((group) => {
    const start = group.length > 1 ? group.sort().find((id) => own.has(id)) : undefined;
    if (start === undefined) return [];
    const inGroup = new Set(group);
    const cycle = shortestCycle(start, (id) =>
      usedBy(id)
        .filter((each) => inGroup.has(each))
        .sort(),
    );
    const shown = cycle.slice(0, MAX_CYCLE_SHOWN);
    if (shown.length < cycle.length) shown.push(`(${cycle.length - shown.length} more)`);
    const others = group.length > cycle.length ? `, in a group of ${group.length}` : '';
    const text = `These ingredients use each other${others}: ${[...shown, start].join(' → ')}. Move what they share to an ingredient of its own.`;
    const firstSteps = usesBy.get(start)!.filter(({ used }) => used.id === cycle[1]);
    return firstSteps.map((use) => problemAt(use, 'cycle', text)).sort(byLocation)[0]!;
  });
}

export function undeclaredPantries(
  { pantry, uses }: ModuleGraph,
  packageRoot: PackageRoot,
  isOwn: (source: SourceFile) => boolean,
): Problem[] {
  const declared = new Set([pantry.name, ...declaredPackages(packageRoot.manifest)]);
  const firstByName = new Map<string, Problem>();
  for (const use of uses) {
    const name = use.used.ingredient.pantryName;
    if (declared.has(name) || use.link.via !== 'name' || !isOwn(use.source)) continue;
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
}: ModuleGraph): (node: IngredientNode) => Problem[] {
  const usesByUser = groupIntoMap(
    uses.filter(({ phase }) => phase === 'build'),
    ({ user }) => user,
  );
  const usesOf = (node: IngredientNode, isKind: (kind: ReferenceKind) => boolean): Use[] =>
    (usesByUser.get(node) ?? []).filter(({ link }) => isKind(link.reference.kind));

  /** Broken Sass is reported already, and may have been meant to load the styles. */
  const hasBrokenSass = (node: IngredientNode): boolean =>
    [...sourcesOf.get(node)!].some(
      ({ language, error, links }) =>
        language?.id === 'sass' &&
        (error ?? links.some((link) => isSassLoad(link.reference.kind) && isUnresolved(link))),
    );

  return (node) => {
    const unstyled = new Map<string, Use>();
    for (const use of usesOf(node, (kind) => kind === 'partial')) {
      const { id, ingredient } = use.used;
      const isValid = use.link.file && use.link.via !== 'path';
      if (isValid && ingredient.entryPoints.sass && !unstyled.has(id)) unstyled.set(id, use);
    }
    const loaded = new Set([node]);
    for (const each of loaded) {
      unstyled.delete(each.id);
      if (unstyled.size === 0 || hasBrokenSass(each)) return [];
      for (const { used } of usesOf(each, (kind) => isSassLoad(kind) || kind === 'css-import'))
        loaded.add(used);
    }
    const sheet =
      node.ingredient.entryPoints.sass?.filename ??
      entryPointNamesOf(node.packageRoot).get('sass')![0];
    return [...unstyled].map(([id, use]) => {
      const text = `The template uses "${id}", but this ingredient's Sass does not load that one's. Add \`@use "${id}";\` to ${sheet}.`;
      return problemAt(use, 'missing-style', text);
    });
  };
}
