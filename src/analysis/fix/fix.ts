// The check that the command runs. Unlike `check` in ../check, it also finds out which problems have
// a safe fix, since the command reports their number even without `--fix`.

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
import { isTemplateLanguage, type Language } from '../../languages';
import { isModule, isSassLoad } from '../../languages/reference';
import { isPackageUrl } from '../../languages/sass/resolve';
import { usesPackageUrls } from '../check/adapter-notes';
import type { Fix, FixableProblem } from '../check/context';
import { findProblems, withoutFix } from '../check/find-problems';
import type { Problem, Rule } from '../check/rules';
import { manifestRewrite, planExports, readManifestFile, type ExportsPlan } from '../exports-map';
import { requestOf } from '../graph/link';
import { buildModuleGraph, type ModuleGraph } from '../graph/module-graph';
import { Document, isWritable } from './document';

export interface CheckResult {
  problems: Problem[];
  fixableCount: number;
  /** The problems that have no safe fix, or whose file roux may not write. */
  unfixable: Problem[];
  /** Plans the fixes, and does not write them. */
  planFixes(): Fixes;
}

export interface Fixes {
  rewrites: Rewrite[];
  /** The new `exports` map, if it is among the rewrites. */
  exportsPlan?: ExportsPlan;
  /** Which tools now need an adapter, for files that they found by relative paths before. */
  needsAdapter: { node: boolean; sass: boolean; templates: Language[] };
}

export async function checkWithFixes(
  pantry: Pantry,
  ignore: readonly Rule[] = [],
): Promise<CheckResult> {
  const graph = await runAsync(buildModuleGraph(pantry, toSettings(undefined)));
  const problems = await runAsync(findProblems(graph, { ignore }));
  const fixable = new Set<FixableProblem>();
  const folder = realPath(graph.packageRoot?.folder ?? pantry.path);
  for (const problem of problems) {
    const { rule, fix } = problem;
    const isFixable =
      rule === 'stale-exports'
        ? isWritable(realPath(path.join(folder, MANIFEST)), folder)
        : fix && isWritable(fix.source.file, folder) && (await loadsSameFile(fix, graph));
    if (isFixable) fixable.add(problem);
  }
  return {
    problems: problems.map(withoutFix),
    fixableCount: fixable.size,
    unfixable: problems.filter((each) => !fixable.has(each)).map(withoutFix),
    planFixes: () => planFixes([...fixable], graph),
  };
}

/** A fix is safe if every tool resolves the new specifier to the file that the old one did. */
async function loadsSameFile(
  { source, link, specifier }: Fix,
  graph: ModuleGraph,
): Promise<boolean> {
  const { reference, file } = link;
  // For a URL that resolves to nothing, the rule has found the file.
  if (!file) return true;
  const dependsOnTool = source.impliedLinks.some((each) => each.reference === reference);
  if (dependsOnTool) return false;
  const [fixed] = await runAsync(graph.linker.link({ ...reference, specifier }, source));
  return fixed.file === file && fixed.via !== 'path';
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
  const needsAdapter = {
    node: fixes.some(
      (fix) => isModule(fix.link.reference.kind) && !resolvesInNode(fix, map, graph),
    ),
    sass: fixes.some((fix) => isSassLoad(fix.link.reference.kind)) && !prefersPackageUrls,
    templates: [...new Set(fixes.map(({ source }) => source.language!))].filter(
      (language) => isTemplateLanguage(language) && language.hasRelativeIncludes,
    ),
  };
  return { rewrites, exportsPlan, needsAdapter };
}

function editsFor(fix: Fix, document: Document, prefersPackageUrls: boolean): Edit[] {
  const { source, link, specifier } = fix;
  // UMD writes a specifier twice.
  const repeats = source.links.filter(
    ({ reference }) => reference.isRepeat && reference.specifier === link.reference.specifier,
  );
  return [link, ...repeats].flatMap(({ reference }) => {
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
  { specifier, source, link }: Fix,
  map: unknown,
  graph: ModuleGraph,
): boolean {
  const { packageRoot, pantry } = graph;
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
    realPath(path.join(folder, script)) === link.file
  );
}
