// Applies every rule to a module graph. The rules themselves are in the `*-rules.ts` files.

import path from 'node:path';
import { declaredCheck, type CheckSettings } from '../../core/declarations/declarations';
import { walk } from '../../core/discovery/load-pantry';
import type { SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';
import { contains, realPath, segmentsBetween } from '../../fs/disk';
import { TimeSlice, type Task } from '../../async/task';
import { byLocation, byText } from '../../core/model/collections';
import { cycles, missingStyles, undeclaredPantries } from './composition-rules';
import { declarationProblems } from './declaration-rules';
import { entryPointChecker } from './entry-point-rules';
import { docsProblems, fileChecker } from './file-rules';
import { caseCollisions, folderProblems, misnamedMarkers, pantryProblems } from './folder-rules';
import { loadingOf } from './loading';
import type { FixableProblem } from './fixes';
import { unpublishedFiles } from './publishing-rules';
import { referenceChecker } from './reference-rules';
import type { Problem } from './rules';

export interface FindOptions {
  /** Replaces the pantry's own `roux.check`. */
  declared?: CheckSettings;
  /** Rules to leave out, besides those that the pantry's `check.ignore` names. */
  ignore?: readonly string[];
}

/** A problem that has a safe fix carries it. */
export function* findProblems(
  graph: ModuleGraph,
  { declared = declaredCheck(graph.packageRoot), ignore = [] }: FindOptions = {},
): Task<FixableProblem[]> {
  const { pantry, packageRoot } = graph;
  const isOwn = ownershipTest(realPath(packageRoot?.folder ?? pantry.path));
  const ignored = new Set([...ignore, ...declared.ignore]);
  const slice = new TimeSlice();
  const found: FixableProblem[][] = [yield* layoutProblems(graph, declared), cycles(graph)];
  if (packageRoot) found.push(undeclaredPantries(graph, packageRoot, isOwn));

  const loading = loadingOf(graph);
  const fileProblems = fileChecker(graph, loading);
  const referenceProblems = referenceChecker(graph, loading, declared.external);
  for (const source of graph.sources.values()) {
    if (!isOwn(source)) continue;
    const problems = fileProblems(source).concat(yield* referenceProblems(source));
    if (problems.length > 0 && loading.isLoaded(source)) found.push(problems);
    yield* slice.pauseIfSpent();
  }
  const entryPointProblems = entryPointChecker(graph);
  const styleProblems = missingStyles(graph);
  for (const node of graph.ownNodes) {
    const inFolder = entryPointProblems(node);
    const hasMisnamedSass = inFolder.some(({ file }) => /^\.s[ac]ss$/i.test(path.extname(file)));
    found.push(docsProblems(node, graph), inFolder, hasMisnamedSass ? [] : styleProblems(node));
    yield* slice.pauseIfSpent();
  }
  if (packageRoot && !ignored.has('unpublished-file'))
    found.push(yield* unpublishedFiles(graph, packageRoot));
  return found
    .flat()
    .filter(({ rule }) => !ignored.has(rule))
    .sort((a, b) => byLocation(a, b) || byText(a.rule, b.rule));
}

/** These do not depend on the content of any source, so they are cached for as long as the memo lives. */
function* layoutProblems(graph: ModuleGraph, declared: CheckSettings): Task<Problem[]> {
  const { pantry, packageRoot, memo } = graph;
  const known = memo.tableOf<Problem[]>(layoutProblems);
  if (known.has(pantry.path)) return known.get(pantry.path)!;
  const slice = new TimeSlice();
  const found = [pantryProblems(pantry, packageRoot), caseCollisions(pantry)];
  if (packageRoot) found.push(declarationProblems(graph, packageRoot, declared));
  for (const group of (yield* walk(pantry.path, () => null)).groups) {
    found.push(misnamedMarkers(pantry, group));
    yield* slice.pauseIfSpent();
  }
  for (const node of graph.ownNodes) {
    found.push(folderProblems(node, graph.linker.finder.listings));
    yield* slice.pauseIfSpent();
  }
  known.set(pantry.path, found.flat());
  return known.get(pantry.path)!;
}

/** Problems in another package are for its own check to report. */
function ownershipTest(folder: string): (source: SourceFile) => boolean {
  return ({ file, owner }) =>
    owner?.isOwn ??
    (contains(folder, file) && !segmentsBetween(folder, file).includes('node_modules'));
}
