// The rules that are about how ingredients use each other.

import { declaredPackages, MANIFEST, type PantryHome } from '../declarations/manifest';
import { entryPointNamesOf } from '../discovery/place';
import { isSassLoad } from '../graph/candidates';
import { components, shortestRing } from '../graph/digraph';
import type { SourceFile } from '../graph/link';
import { asGiven, type Member } from '../graph/members';
import type { Survey, Use } from '../graph/survey';
import { byPlace } from '../model/order';
import { groupIntoMap } from '../model/records';
import type { ReferenceKind } from '../scan/reference';
import { problem, type Problem, type Rule } from './rules';

const LONGEST_RING_SHOWN = 20;

function problemAt({ source, link }: Use, rule: Rule, text: string): Problem {
  return problem(rule, text, asGiven(source.file, source.owner), link);
}

export function cycles({ ownMembers, uses }: Survey): Problem[] {
  const own = new Set(ownMembers.map(({ id }) => id));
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
    return firstSteps.map((use) => problemAt(use, 'cycle', text)).sort(byPlace)[0]!;
  });
}

export function undeclaredPantries(
  { pantry, uses }: Survey,
  home: PantryHome,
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
    if (!first || byPlace(here, first) < 0) firstByName.set(name, here);
  }
  return [...firstByName.values()];
}

export function missingStyles({ uses, sourcesOf }: Survey): (member: Member) => Problem[] {
  const usesByUser = groupIntoMap(
    uses.filter(({ stage }) => stage === 'build'),
    ({ user }) => user,
  );
  const usesOf = (member: Member, isWanted: (kind: ReferenceKind) => boolean): Use[] =>
    (usesByUser.get(member) ?? []).filter(({ link }) => isWanted(link.kind));

  /** Broken Sass may well be meant to load it, and is reported already. */
  const hasBrokenSass = (member: Member): boolean =>
    [...sourcesOf.get(member)!].some(
      ({ language, fault, links }) =>
        language === 'sass' &&
        (fault ?? links.some(({ kind, miss, error }) => isSassLoad(kind) && (miss ?? error))),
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
      entryPointNamesOf(member.home).get('sass')![0];
    return [...unstyled].map(([id, use]) => {
      const text = `The template uses "${id}", but this ingredient's Sass does not load that one's. Add \`@use "${id}";\` to ${sheet}.`;
      return problemAt(use, 'missing-style', text);
    });
  };
}
