// Follows every reference from a pantry's entry points. `buildGraph`, `check` and `move` all start here.

import memoize from 'lodash/memoize';
import once from 'lodash/once';
import { TimeSlice, type Task } from '../../async/task';
import type { PackageRoot } from '../../core/declarations/manifest';
import { groupIntoMap } from '../../core/model/collections';
import type { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { contains, isFile } from '../../fs/disk';
import { memoized, memoizedRealPath, type Memo } from '../../fs/memo';
import { isSassLoad } from '../../languages/reference';
import { urlCandidates, type UrlCandidate } from '../../languages/sass/urls';
import { reachedFrom } from './digraph';
import { allLinksOf, type Link, type SourceFile } from './link';
import type { Linker } from './linker';
import type { IngredientNode } from './nodes';
import { SourceLoader, type CachedRead } from './source-loader';
import type { StartingPoint, StartingPoints } from './starting-points';

/** The first of these that needs a file: an application's build, its type check, or a preview. */
export type Phase = 'build' | 'types' | 'preview';

/** One ingredient's reference to another. */
export interface Use {
  user: IngredientNode;
  used: IngredientNode;
  source: SourceFile;
  link: Link;
  phase: Phase;
  /** It is reached only from a file that the whole pantry shares, such as `roux.preview.styles`. */
  isShared: boolean;
}

/** Every file that the entry points of a pantry reach, or the given files of an application. */
export interface ModuleGraph {
  /** For an application, it has no name and no ingredients. */
  pantry: Pantry;
  isApplication: boolean;
  packageRoot: PackageRoot | undefined;
  memo: Memo;
  cachedRead: CachedRead;
  linker: Linker;
  startingPoints: StartingPoints;
  /** The pantry's own ingredients. The keys of `sourcesOf` also have those of other pantries. */
  ownNodes: IngredientNode[];
  /** By real path. */
  sources: Map<string, SourceFile>;
  /** The files that make up each ingredient: its own, and those it loads from outside every ingredient. */
  sourcesOf: Map<IngredientNode, Set<SourceFile>>;
  /** The real paths of the entry points and of the declared files. */
  roots: Set<string>;
  /** The real paths of the files that no build loads. */
  outsideBuild: Set<string>;
  uses: Use[];
}

/** A file to visit on behalf of `node`. */
interface Visit extends StartingPoint {
  node: IngredientNode;
  owner: IngredientNode | undefined;
  isRoot: boolean;
}

export function buildModuleGraph(pantry: Pantry, settings: Settings): Task<ModuleGraph> {
  return moduleGraphFrom(new SourceLoader(pantry, settings));
}

/** The graph before any file is added. */
export function emptyGraphOf(loader: SourceLoader): ModuleGraph {
  const { pantry, packageRoot, memo, cachedRead, linker, startingPoints } = loader;
  return {
    pantry,
    isApplication: !!linker.views,
    packageRoot,
    memo,
    cachedRead,
    linker,
    startingPoints,
    ownNodes: [],
    sources: new Map(),
    sourcesOf: new Map(),
    roots: new Set(),
    outsideBuild: new Set(),
    uses: [],
  };
}

/** Reads only the files that `loader` has not read yet, so it is fast to repeat after an edit. */
export function* moduleGraphFrom(loader: SourceLoader): Task<ModuleGraph> {
  const { pantry, memo, nodes, startingPoints } = loader;
  const graph = emptyGraphOf(loader);
  const slice = new TimeSlice();
  const queue: Visit[] = [];
  const typeQueue: Visit[] = [];

  function addRoot(node: IngredientNode, point: StartingPoint, owner?: IngredientNode): void {
    graph.roots.add(point.file);
    queue.push({ node, file: point.file, language: point.language, owner, isRoot: true });
  }

  function addNode(node: IngredientNode): void {
    if (graph.sourcesOf.has(node)) return;
    graph.sourcesOf.set(node, new Set());
    for (const point of startingPoints.entryPointsOf(node, 'build')) addRoot(node, point, node);
  }

  function visit(node: IngredientNode, source: SourceFile, phase: Phase, isShared: boolean): void {
    const seen = graph.sourcesOf.get(node)!;
    if (seen.has(source)) return;
    seen.add(source);
    if (phase !== 'build' && !graph.sources.has(source.file)) graph.outsideBuild.add(source.file);
    graph.sources.set(source.file, source);

    for (const link of allLinksOf(source)) {
      if (link.reference.isRepeat) continue;
      const owner = link.target;
      const isForTypes = phase === 'build' && link.reference.kind === 'type';
      const used = owner && owner.folder !== node.folder ? owner : undefined;
      if (used) {
        graph.uses.push({
          user: node,
          used,
          source,
          link,
          phase: isForTypes ? 'types' : phase,
          isShared,
        });
        addNode(used);
      }
      if (link.status !== 'file' || link.isData) continue;
      const { language } = source;
      const next = { node: used ?? node, file: link.file, language, owner, isRoot: false };
      (isForTypes ? typeQueue : queue).push(next);
    }
  }

  function* read({ file, language, owner, isRoot }: Visit): Task<SourceFile> {
    yield* slice.pauseIfSpent();
    // An entry point may be a symbolic link, and a declared file may be anywhere.
    const isElsewhere = isRoot && !(owner && contains(owner.folder, file));
    const realOwner = isElsewhere ? yield* nodes.ownerOf(file) : undefined;
    return yield* loader.read(file, language, realOwner ?? owner);
  }

  function* drain(phase: Phase, isShared = false): Task<void> {
    for (let next; (next = queue.pop() ?? (phase === 'types' && typeQueue.pop()));) {
      visit(next.node, loader.get(next.file) ?? (yield* read(next)), phase, isShared);
    }
  }

  for (const ingredient of Object.values(pantry.ingredients)) {
    graph.ownNodes.push(nodes.nodeOf(ingredient, pantry));
    yield* slice.pauseIfSpent();
  }
  // The phases run in order, so each file belongs to the first that reaches it.
  for (const node of graph.ownNodes) {
    addNode(node);
    yield* drain('build');
  }
  yield* drain('types');
  for (const node of graph.ownNodes) {
    for (const point of startingPoints.entryPointsOf(node, 'preview')) addRoot(node, point, node);
    for (const point of startingPoints.exampleSourcesOf(node))
      addRoot(node, point, point.isShared ? undefined : node);
    yield* drain('preview');
  }
  for (const node of graph.sourcesOf.keys()) {
    for (const { file, language } of startingPoints.sharedFilesOf(node)) {
      if (memoized(memo, isFile, file))
        addRoot(node, { file: memoizedRealPath(memo, file), language });
    }
    yield* drain('preview', true);
  }
  return graph;
}

/** For drawing. A shared style sheet that loads every ingredient would join every pair of them. */
export function withoutSharedUses(graph: ModuleGraph): ModuleGraph {
  return { ...graph, uses: graph.uses.filter(({ isShared }) => !isShared) };
}

/** The files of an ingredient that an application's build loads. */
export function buildSourcesOf(node: IngredientNode, graph: ModuleGraph): SourceFile[] {
  return [...graph.sourcesOf.get(node)!].filter(({ file }) => !graph.outsideBuild.has(file));
}

/**
 * Lists the files that a `url()` may mean. Besides the style sheet that has it, they depend on
 * the entry points that load that sheet, which only the whole graph knows.
 */
export function urlCandidatesIn(
  graph: ModuleGraph,
): (url: string, sheet: string) => UrlCandidate[] {
  const { sources, roots, linker } = graph;
  const linksTo = once(() => {
    const links = [...sources.values()].flatMap((source) =>
      allLinksOf(source).map(({ file, reference }) => ({
        from: source.file,
        to: file,
        kind: reference.kind,
      })),
    );
    return groupIntoMap(links, ({ to }) => to);
  });
  const importersOf = (file: string): string[] =>
    (linksTo().get(file) ?? []).filter(({ kind }) => isSassLoad(kind)).map(({ from }) => from);
  const isCompiled = (file: string): boolean =>
    roots.has(file) || (linksTo().get(file) ?? []).some(({ kind }) => !isSassLoad(kind));
  const entriesOf = memoize((sheet: string) =>
    [sheet, ...reachedFrom([sheet], importersOf).keys()].filter(isCompiled),
  );

  // The linker has already looked in `pantries`, which may hold promises that this cannot await.
  const settings = { ...linker.settings, pantries: undefined };
  return (url, sheet) => [
    ...urlCandidates(url, { sheets: [sheet], entries: entriesOf(sheet) }, settings),
  ];
}
