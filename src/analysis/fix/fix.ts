// `roux check --fix`: plans the rewrites for the problems that have a safe fix.

import path from 'node:path';
import { runAsync } from '../../async/task';
import { isConditions } from '../../core/declarations/exports';
import { MANIFEST } from '../../core/declarations/manifest';
import { getOwn, groupIntoMap } from '../../core/model/collections';
import type { Pantry } from '../../core/model/pantry';
import { toSettings } from '../../core/resolution/config';
import { nearestFolderWith, realPath } from '../../fs/disk';
import type { Edit } from '../../fs/splice';
import type { Rewrite } from '../../fs/transaction/change';
import { isModule, isSassLoad, type ReferenceKind } from '../../languages/reference';
import { isPackageUrl } from '../../languages/sass/resolve';
import { findProblems } from '../check/find-problems';
import { withoutFix, type Fix, type FixableProblem } from '../check/fixes';
import { usesPackageUrls } from '../check/needs';
import type { Problem, Rule } from '../check/rules';
import { manifestRewrite, planExports, readManifestFile, type ExportsPlan } from '../exports-map';
import { requestOf } from '../graph/link';
import { buildModuleGraph, type ModuleGraph } from '../graph/module-graph';
import { Document, isWritable } from './document';

export interface Examination {
  problems: Problem[];
  /** Those that have no safe fix, or whose file roux may not write. */
  unfixable: Problem[];
  /** Plans the fixes for all the others, and does not write them. */
  planFixes(): Fixes;
}

export interface Fixes {
  rewrites: Rewrite[];
  /** The new `exports` map, if it is among the rewrites. */
  exportsPlan?: ExportsPlan;
  /** Which tools now need an adapter, for files that they found by relative paths before. */
  needs: { node: boolean; sass: boolean };
}

/** The same as `check`, and what `--fix` would do about the problems. */
export async function examine(pantry: Pantry, ignore: readonly Rule[] = []): Promise<Examination> {
  const graph = await runAsync(buildModuleGraph(pantry, toSettings(undefined)));
  const problems = await runAsync(findProblems(graph, { ignore }));
  const folder = realPath(graph.packageRoot?.folder ?? pantry.path);
  const manifest = realPath(path.join(folder, MANIFEST));

  const isFixable = ({ rule, fix }: FixableProblem): boolean => {
    const file = rule === 'stale-exports' ? manifest : fix?.source.file;
    return file !== undefined && isWritable(file, folder);
  };
  return {
    problems: problems.map(withoutFix),
    unfixable: problems.filter((each) => !isFixable(each)).map(withoutFix),
    planFixes: () => planFixes(problems.filter(isFixable), graph),
  };
}

function planFixes(problems: FixableProblem[], graph: ModuleGraph): Fixes {
  const { pantry, packageRoot } = graph;
  const fixes = problems.flatMap(({ fix }) => fix ?? []);
  const prefersPackageUrls = usesPackageUrls(graph);
  const rewrites = [...groupIntoMap(fixes, ({ source }) => source.file)].map(([file, inFile]) => {
    const document = new Document(file);
    return document.rewrite(inFile.flatMap((fix) => editsFor(fix, document, prefersPackageUrls)));
  });

  let exportsPlan: ExportsPlan | undefined;
  if (problems.some(({ rule }) => rule === 'stale-exports')) {
    const manifest = readManifestFile(packageRoot!.folder)!;
    exportsPlan = planExports(pantry, manifest);
    rewrites.push(manifestRewrite(manifest, exportsPlan.map));
  }
  const map = exportsPlan?.map ?? packageRoot?.manifest.exports;
  const kindOf = ({ links }: Fix): ReferenceKind => links[0]!.reference.kind;
  const needs = {
    node: fixes.some((fix) => isModule(kindOf(fix)) && !resolvesInNode(fix, map, graph)),
    sass: fixes.some((fix) => isSassLoad(kindOf(fix))) && !prefersPackageUrls,
  };
  return { rewrites, exportsPlan, needs };
}

function editsFor(
  { specifier, source, links }: Fix,
  document: Document,
  prefersPackageUrls: boolean,
): Edit[] {
  return links.flatMap(({ reference }) => {
    const newPath = requestOf({ ...reference, specifier }, source)!.path;
    const edits = document.rename(reference, newPath, source);
    if (prefersPackageUrls && isSassLoad(reference.kind) && !isPackageUrl(reference.specifier)) {
      edits[0]!.text = `pkg:${edits[0]!.text}`;
    }
    return edits;
  });
}

/** Whether Node resolves the new specifier to the same file, through the package's own `exports`. */
function resolvesInNode(
  { specifier, source, links }: Fix,
  map: unknown,
  { packageRoot, pantry }: ModuleGraph,
): boolean {
  if (!packageRoot || !isConditions(map)) return false;
  const folder = realPath(packageRoot.folder);
  const target = getOwn(map, `.${specifier.slice(pantry.name.length)}`);
  const script = isConditions(target)
    ? (target.node ?? target.import ?? target.require ?? target.default)
    : target;
  // Node lets a package import itself only from files whose nearest manifest is the package's.
  return (
    nearestFolderWith(MANIFEST, path.dirname(source.file)) === folder &&
    typeof script === 'string' &&
    realPath(path.join(folder, script)) === links[0]!.file
  );
}
