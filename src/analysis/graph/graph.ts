// The public graph of ingredients, derived from the module graph of files.

import once from 'lodash/once';
import { badArgument, expectObject, expectString, expectStrings } from '../../core/model/arguments';
import { compareLocations, compareStrings, groupIntoMap } from '../../core/model/collections';
import { nearestName } from '../../core/model/hints';
import { LANGUAGE_IDS, type LanguageId } from '../../core/model/languages';
import { whyUnread } from '../../languages';
import { START } from '../../languages/reference';
import { directlyAffectedFinder, possibleUsersFinder } from './affected';
import { components, reachedFrom, type Neighbours } from './digraph';
import type { ModuleGraph, Use } from './module-graph';
import { asGiven } from './nodes';

/** One reference from an ingredient into another. */
export interface Edge {
  from: string;
  to: string;
  /** The language of the file that holds the reference. */
  language: LanguageId;
  /** Reached only from what a preview loads, or from the helpers. It counts for `affectedBy` alone. */
  previewOnly: boolean;
  file: string;
  line: number;
  column: number;
}

/** A file that could not be parsed, so that its edges are missing. */
export interface SkippedFile {
  file: string;
  line: number;
  column: number;
  reason: string;
}

export interface GraphQuery {
  transitive?: boolean;
  language?: LanguageId;
}

export interface Graph {
  /** Ingredient paths, those reached in other pantries too, sorted. */
  nodes: string[];
  edges: Edge[];
  skipped: SkippedFile[];
  /**
   * The ingredients that an ingredient uses.
   * @throws {RangeError} If the graph has no such ingredient.
   */
  dependenciesOf(this: void, ingredientPath: string, query?: GraphQuery): string[];
  /**
   * The ingredients that use an ingredient.
   * @throws {RangeError} If the graph has no such ingredient.
   */
  dependentsOf(this: void, ingredientPath: string, query?: GraphQuery): string[];
  /** The ingredients that contain or read these files, and all their dependents, previews included. */
  affectedBy(this: void, files: readonly string[]): string[];
  /** Every node, dependencies first. The nodes of a cycle are next to each other. */
  order(this: void): string[];
  /** Each set of ingredients that depend on each other. */
  cycles(this: void): string[][];
}

/** @internal The public types must not depend on those of the module graph. */
export function graphOf(modules: ModuleGraph): Graph {
  const nodes = [...new Set([...modules.sourcesOf.keys()].map(({ id }) => id))].sort();
  const uses = modules.uses.filter(({ user, used }) => user.id !== used.id);
  const edges = uses.map(edgeOf);
  const runTimeEdges = new Set(edges.filter((_, index) => uses[index]!.phase === 'build'));
  edges.sort((a, b) => compareStrings(a.from, b.from) || compareLocations(a, b));
  const known = new Set(nodes);
  const outward = groupIntoMap(edges, ({ from }) => from);
  const inward = groupIntoMap(edges, ({ to }) => to);

  const along =
    (end: 'from' | 'to', counts: (edge: Edge) => boolean): Neighbours =>
    (node) => {
      const touching = (end === 'to' ? outward : inward).get(node) ?? [];
      return [...new Set(touching.filter(counts).map((edge) => edge[end]))].sort();
    };

  function related(end: 'from' | 'to', node: string, query: GraphQuery = {}): string[] {
    expectNode(node, known);
    const { transitive, language } = checkedQuery(query);
    const step = along(
      end,
      (edge) => !edge.previewOnly && (language ?? edge.language) === edge.language,
    );
    if (!transitive) return [...step(node)];
    return [...reachedFrom([node], step).keys()].filter((other) => other !== node).sort();
  }

  // Type imports do not count as cycles, but they still decide the order where there is a choice.
  const findComponents = once(() => {
    const withTypes = along('to', (edge) => !edge.previewOnly);
    const atRunTime = along('to', (edge) => runTimeEdges.has(edge));
    const hasTypes = uses.some(({ phase }) => phase === 'types');
    return components(hasTypes ? components(nodes, withTypes).flat() : nodes, atRunTime);
  });
  const findAffected = once(() => directlyAffectedFinder(modules));
  const findPossibleUsers = once(() => possibleUsersFinder(modules));
  return {
    nodes: [...nodes],
    edges,
    skipped: skippedFiles(modules),
    dependenciesOf: (node, query) => related('to', node, query),
    dependentsOf: (node, query) => related('from', node, query),
    affectedBy(files) {
      expectStrings(files, 'files');
      const affected = files.flatMap(findAffected());
      const [users, possibleUsers] = [along('from', () => true), findPossibleUsers()];
      const reached = reachedFrom(affected, (node) => [...users(node), ...possibleUsers(node)]);
      return [...new Set([...affected, ...reached.keys()])].sort();
    },
    order: () => findComponents().flat(),
    cycles: () =>
      findComponents()
        .filter(({ length }) => length > 1)
        .map(fromFirstName)
        .sort((a, b) => compareStrings(a[0]!, b[0]!)),
  };
}

function edgeOf({ user, used, source, link, phase }: Use): Edge {
  const { line, column } = link.reference;
  const file = asGiven(source.file, source.owner);
  return {
    from: user.id,
    to: used.id,
    language: source.language!.id,
    previewOnly: phase === 'preview',
    file,
    line,
    column,
  };
}

function skippedFiles({ sources }: ModuleGraph): SkippedFile[] {
  return [...sources.values()]
    .flatMap(({ file, owner, error, language }) => {
      const reason = error?.message ?? whyUnread(file, language);
      return reason ? { file: asGiven(file, owner), ...(error?.position ?? START), reason } : [];
    })
    .sort(compareLocations);
}

/** The same cycle, rotated to start with the name that sorts first. */
function fromFirstName(cycle: string[]): string[] {
  const start = cycle.indexOf(cycle.toSorted()[0]!);
  return [...cycle.slice(start), ...cycle.slice(0, start)];
}

function expectNode(node: string, known: ReadonlySet<string>): void {
  expectString(node, 'ingredientPath');
  if (known.has(node)) return;
  const nearest = nearestName(node, known);
  throw new RangeError(
    `The graph has no ingredient "${node}".${nearest ? ` Did you mean "${nearest}"?` : ''}`,
  );
}

function checkedQuery(query: GraphQuery): GraphQuery {
  expectObject(query, 'options');
  if (query.language !== undefined && !LANGUAGE_IDS.includes(query.language)) {
    throw badArgument('options.language', `one of ${LANGUAGE_IDS.join(', ')}`);
  }
  return query;
}
