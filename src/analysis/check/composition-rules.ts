// The rules for how ingredients use each other.

import { declaredPackages, MANIFEST } from '../../core/declarations/manifest';
import { entryPointNamesIn, entryPointNamesOf } from '../../core/discovery/location';
import { compareLocations, groupIntoMap } from '../../core/model/collections';
import { isSassLoad, type ReferenceKind } from '../../languages/reference';
import { components, shortestCycle } from '../graph/digraph';
import { isUnresolved, type SourceFile } from '../graph/link';
import type { Use } from '../graph/module-graph';
import type { IngredientNode } from '../graph/nodes';
import { problemAt, type CheckContext } from './context';
import type { Problem } from './rules';

const MAX_CYCLE_SHOWN = 20;

export function cycles({ graph: { ownNodes, uses } }: CheckContext): Problem[] {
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
    return firstSteps.map((use) => problemAt(use, 'cycle', text)).sort(compareLocations)[0]!;
  });
}

/** Reports each pantry once, at its first use. */
export function undeclaredPantries(context: CheckContext): Problem[] {
  const { pantry, packageRoot, uses } = context.graph;
  if (!packageRoot) return [];
  const declared = new Set([pantry.name, ...declaredPackages(packageRoot.manifest)]);
  const nameOf = ({ used }: Use): string => used.ingredient.pantryName;
  const undeclared = uses.filter(
    (use) => !declared.has(nameOf(use)) && use.link.via === 'name' && context.isOwn(use.source),
  );
  return [...groupIntoMap(undeclared, nameOf)].map(([name, usesOfIt]) => {
    const text = `The pantry "${name}" is in use, but ${MANIFEST} does not list it. Add it to "dependencies" or "peerDependencies".`;
    return usesOfIt
      .map((use) => problemAt(use, 'undeclared-pantry', text))
      .sort(compareLocations)[0]!;
  });
}

/** The ingredients that a template includes, but whose styles its Sass does not load. */
export function missingStyles(node: IngredientNode, context: CheckContext): Problem[] {
  const { uses, sourcesOf } = context.graph;
  const usesByUser = context.cached('uses', () => groupIntoMap(uses, ({ user }) => user));
  const usesOf = (user: IngredientNode, isKind: (kind: ReferenceKind) => boolean): Use[] =>
    (usesByUser.get(user) ?? []).filter(
      (it) => it.phase === 'build' && isKind(it.link.reference.kind),
    );

  const unstyled = new Map<string, Use>();
  for (const use of usesOf(node, (kind) => kind === 'partial')) {
    const { id, ingredient } = use.used;
    const isValid = use.link.file && use.link.via !== 'path';
    if (isValid && ingredient.entryPoints.sass && !unstyled.has(id)) unstyled.set(id, use);
  }
  const loaded = new Set([node]);
  for (const each of loaded) {
    unstyled.delete(each.id);
    if (unstyled.size === 0 || [...sourcesOf.get(each)!].some(isBrokenSass)) return [];
    for (const { used } of usesOf(each, (kind) => isSassLoad(kind) || kind === 'css-import'))
      loaded.add(used);
  }
  const sheet =
    node.ingredient.entryPoints.sass?.filename ??
    entryPointNamesIn(node.ingredient.path, entryPointNamesOf(node.packageRoot)).get('sass')![0];
  return [...unstyled].map(([id, use]) => {
    const rule = sheet!.endsWith('.css') ? '@import' : '@use';
    const text = `The template uses "${id}", but this ingredient's Sass does not load that one's. Add \`${rule} "${id}";\` to ${sheet}.`;
    return problemAt(use, 'missing-style', text);
  });
}

/** Broken Sass is reported already, and may have been meant to load the styles. */
function isBrokenSass({ language, error, links }: SourceFile): boolean {
  if (language?.id !== 'sass') return false;
  return !!error || links.some((link) => isSassLoad(link.reference.kind) && isUnresolved(link));
}
