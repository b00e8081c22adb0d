import once from 'lodash/once';
import { badArgument, expectObject, expectString, expectStrings } from '../../core/model/arguments';
import { nearestName } from '../../core/model/hints';
import { LANGUAGES, type Language } from '../../core/model/languages';
import { byLocation, byText } from '../../core/model/collections';
import { groupIntoMap } from '../../core/model/collections';
import { START } from '../../languages/reference';
import { holdersFinder, possibleUsersFinder } from './affected';
import { components, reachedFrom, type Neighbours } from './digraph';
import { asGiven } from './nodes';
import { FOREIGN_SOURCE, isForeignSource } from './source-files';
import type { ModuleGraph, Use } from './module-graph';

/** One reference from an ingredient into another. */
export interface Edge {
  from: string;
  to: string;
  /** The language of the file that holds the reference. */
  language: Language;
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
  language?: Language;
}

export interface Graph {
  /** Ingredient paths, those reached in other pantries too, sorted. */
  nodes: string[];
  edges: Edge[];
  skipped: SkippedFile[];
  /** What an ingredient uses. */
  dependenciesOf(this: void, ingredientPath: string, query?: GraphQuery): string[];
  /** What uses an ingredient. */
  dependentsOf(this: void, ingredientPath: string, query?: GraphQuery): string[];
  /** The ingredients that hold or read these files, and all that use those, previews included. */
  affectedBy(this: void, files: readonly string[]): string[];
  /** Every node, dependencies first. The nodes of a cycle stand together. */
  order(this: void): string[];
  /** Each set of ingredients that all lead to each other. */
  cycles(this: void): string[][];
}

/** @internal The public types of this file stand apart from the survey's. */
export function graphOf(survey: ModuleGraph): Graph {
  const nodes = [...new Set([...survey.sourcesOf.keys()].map(({ id }) => id))].sort();
  const uses = survey.uses.filter(({ user, used }) => user.id !== used.id);
  const edges = uses.map(edgeOf);
  const runTimeEdges = new Set(edges.filter((_, index) => uses[index]!.stage === 'build'));
  edges.sort((a, b) => byText(a.from, b.from) || byLocation(a, b));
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

  // Types make no cycle, but where they leave a choice, what is named for its types comes first.
  const findComponents = once(() => {
    const withTypes = along('to', (edge) => !edge.previewOnly);
    const atRunTime = along('to', (edge) => runTimeEdges.has(edge));
    const hasTypes = uses.some(({ stage }) => stage === 'types');
    return components(hasTypes ? components(nodes, withTypes).flat() : nodes, atRunTime);
  });
  const findHolders = once(() => holdersFinder(survey));
  const findPossibleUsers = once(() => possibleUsersFinder(survey));
  return {
    nodes: [...nodes],
    edges,
    skipped: skippedFiles(survey),
    dependenciesOf: (node, query) => related('to', node, query),
    dependentsOf: (node, query) => related('from', node, query),
    affectedBy(files) {
      expectStrings(files, 'files');
      const holders = files.flatMap(findHolders());
      const [users, possibleUsers] = [along('from', () => true), findPossibleUsers()];
      const reached = reachedFrom(holders, (node) => [...users(node), ...possibleUsers(node)]);
      return [...new Set([...holders, ...reached.keys()])].sort();
    },
    order: () => findComponents().flat(),
    cycles: () =>
      findComponents()
        .filter(({ length }) => length > 1)
        .map(fromFirstName)
        .sort((a, b) => byText(a[0]!, b[0]!)),
  };
}

function edgeOf({ user, used, source, link: { line, column }, stage }: Use): Edge {
  const file = asGiven(source.file, source.owner);
  return {
    from: user.id,
    to: used.id,
    language: source.language!,
    previewOnly: stage === 'preview',
    file,
    line,
    column,
  };
}

function skippedFiles({ sources }: ModuleGraph): SkippedFile[] {
  return [...sources.values()]
    .filter((source) => source.error ?? isForeignSource(source))
    .map(({ file, owner, error }) => ({
      file: asGiven(file, owner),
      ...(error?.position ?? START),
      reason: error?.message ?? FOREIGN_SOURCE,
    }))
    .sort(byLocation);
}

/** The same ring, turned to start with the name that sorts first. */
function fromFirstName(ring: string[]): string[] {
  const start = ring.indexOf(ring.toSorted()[0]!);
  return [...ring.slice(start), ...ring.slice(0, start)];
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
  if (query.language !== undefined && !LANGUAGES.includes(query.language)) {
    throw badArgument('options.language', `one of ${LANGUAGES.join(', ')}`);
  }
  return query;
}
