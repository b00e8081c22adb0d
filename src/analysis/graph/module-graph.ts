import type { PackageRoot } from '../../core/declarations/manifest';
import { contains, isFile } from '../../fs/disk';
import { memoized, memoizedRealPath, type Memo } from '../../fs/memo';
import type { Task } from '../../async/task';
import { TimeSlice } from '../../async/task';
import type { Language } from '../../core/model/languages';
import type { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { allLinksOf, type Link, type SourceFile } from './link';
import type { Linker } from './linker';
import type { IngredientNode } from './nodes';
import { Sources, type Keep } from './sources';
import type { StartingPoint, StartingPoints } from './starting-points';

/** What needs a file first: an application's build, else its type check, else a preview. */
export type Stage = 'build' | 'types' | 'preview';

/** One ingredient's reference into another. */
export interface Use {
  user: IngredientNode;
  used: IngredientNode;
  source: SourceFile;
  link: Link;
  stage: Stage;
}

/** All that the entry points of a pantry reach: what the graph and the checker both stand on. */
export interface ModuleGraph {
  pantry: Pantry;
  packageRoot: PackageRoot | undefined;
  memo: Memo;
  keep: Keep;
  linker: Linker;
  startingPoints: StartingPoints;
  /** The pantry's own ingredients. Those only reached are keys of `sourcesOf`. */
  ownNodes: IngredientNode[];
  /** By real path. */
  sources: Map<string, SourceFile>;
  /** The files that make up each ingredient: its own, and those outside every ingredient. */
  sourcesOf: Map<IngredientNode, Set<SourceFile>>;
  /** The real paths of the entry points and of the declared files. */
  roots: Set<string>;
  /** The real paths of the files that no build loads. */
  outsideBuild: Set<string>;
  uses: Use[];
  /** Those of `alsoRead` that nothing reaches. They count for neither the graph nor the checker. */
  unreached: SourceFile[];
}

interface Visit {
  member: IngredientNode;
  file: string;
  language: Language | undefined;
  owner: IngredientNode | undefined;
  isRoot: boolean;
}

/** @param alsoRead Absolute paths of files to link even if nothing reaches them, such as tests. */
export function* buildModuleGraph(
  pantry: Pantry,
  settings: Settings,
  { alsoRead = [] }: { alsoRead?: readonly string[] } = {},
): Task<ModuleGraph> {
  const sources = new Sources(pantry, settings);
  const result = yield* surveyOf(sources);
  for (const given of alsoRead) {
    const file = memoizedRealPath(sources.memo, given);
    if (sources.known(file)) continue;
    const owner = yield* sources.members.ownerOf(file);
    result.unreached.push(yield* sources.read(file, undefined, owner));
  }
  return result;
}

/** Reads only what `files` has not read yet. */
export function* surveyOf(files: Sources): Task<ModuleGraph> {
  const { pantry, packageRoot, memo, keep, linker, members, startingPoints } = files;
  const result: ModuleGraph = {
    pantry,
    packageRoot,
    memo,
    keep,
    linker,
    startingPoints,
    ownNodes: [],
    sources: new Map(),
    sourcesOf: new Map(),
    roots: new Set(),
    outsideBuild: new Set(),
    uses: [],
    unreached: [],
  };
  const slice = new TimeSlice();
  const queue: Visit[] = [];
  const typeQueue: Visit[] = [];

  function enqueue(
    member: IngredientNode,
    { file, language }: StartingPoint,
    owner?: IngredientNode,
  ): void {
    result.roots.add(file);
    queue.push({ member, file, language, owner, isRoot: true });
  }

  function admit(member: IngredientNode): void {
    if (result.sourcesOf.has(member)) return;
    result.sourcesOf.set(member, new Set());
    for (const point of startingPoints.entryPointsOf(member, false)) enqueue(member, point, member);
  }

  function visit(member: IngredientNode, source: SourceFile, stage: Stage): void {
    const seen = result.sourcesOf.get(member)!;
    if (seen.has(source)) return;
    seen.add(source);
    if (stage !== 'build' && !result.sources.has(source.file)) result.outsideBuild.add(source.file);
    result.sources.set(source.file, source);

    for (const link of allLinksOf(source)) {
      if (link.isRepeat) continue;
      const { file, target: owner } = link;
      const isLater = stage === 'build' && link.kind === 'type';
      const used = owner && owner.folder !== member.folder ? owner : undefined;
      if (used) {
        result.uses.push({ user: member, used, source, link, stage: isLater ? 'types' : stage });
        admit(used);
      }
      if (!file || link.isData) continue;
      const next = {
        member: used ?? member,
        file,
        language: source.language,
        owner,
        isRoot: false,
      };
      (isLater ? typeQueue : queue).push(next);
    }
  }

  function* read({ file, language, owner, isRoot }: Visit): Task<SourceFile> {
    yield* slice.pauseIfSpent();
    // An entry point may be a link, and a declared file may lie anywhere.
    const isElsewhere = isRoot && !(owner && contains(owner.folder, file));
    const holder = isElsewhere ? yield* members.ownerOf(file) : undefined;
    return yield* files.read(file, language, holder ?? owner);
  }

  function* drain(stage: Stage): Task<void> {
    for (let next; (next = queue.pop() ?? (stage === 'types' && typeQueue.pop()));) {
      visit(next.member, files.known(next.file) ?? (yield* read(next)), stage);
    }
  }

  for (const ingredient of Object.values(pantry.ingredients)) {
    result.ownNodes.push(members.admit(ingredient, pantry));
    yield* slice.pauseIfSpent();
  }
  // What a build reaches comes first, so all that is left is reached by a later stage alone.
  for (const member of result.ownNodes) {
    admit(member);
    yield* drain('build');
  }
  yield* drain('types');
  for (const member of result.sourcesOf.keys()) {
    for (const { file, language } of startingPoints.sharedFilesOf(member)) {
      if (memoized(memo, isFile, file))
        enqueue(member, { file: memoizedRealPath(memo, file), language });
    }
    const points = member.isOwn ? startingPoints.entryPointsOf(member, true) : [];
    for (const point of points) enqueue(member, point, member);
    yield* drain('preview');
  }
  return result;
}

/** Those of an ingredient's files that an application's build loads. */
export function buildSourcesOf(
  member: IngredientNode,
  { sourcesOf, outsideBuild }: ModuleGraph,
): SourceFile[] {
  return [...sourcesOf.get(member)!].filter(({ file }) => !outsideBuild.has(file));
}
