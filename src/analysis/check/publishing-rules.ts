// The rule that an installed pantry has every file that it needs.

import { MANIFEST, type PackageRoot } from '../../core/declarations/manifest';
import { reachedFrom } from '../graph/digraph';
import type { IngredientNode } from '../graph/nodes';
import { buildSourcesOf, type ModuleGraph } from '../graph/module-graph';
import { childPath, contains, entriesIn, isFolder, segmentsBetween } from '../../fs/disk';
import { memoizedRealPath } from '../../fs/memo';
import { taskOf, type Task } from '../../async/task';
import { MARKER, PREVIEW_ENTRY_POINTS } from '../../core/model/entry-points';
import { presentEntryPoints } from '../../core/model/ingredient';
import { languageOfFile } from '../../languages';
import { formatError } from '../../core/model/roux-error';
import { findUnpublished } from './packing';
import { problem, type Problem } from './rules';

export function* unpublishedFiles(graph: ModuleGraph, packageRoot: PackageRoot): Task<Problem[]> {
  if (packageRoot.manifest.private === true) return [];
  const needs = graph.ownNodes.map((node) => neededBy(node, graph, packageRoot));
  const leftOut = yield* taskOf(() =>
    findUnpublished(packageRoot, needs.flat(), graph.linker.finder.listings).catch(formatError),
  );
  if (typeof leftOut === 'string') {
    const text = `The files that npm would publish cannot be listed: ${leftOut}.`;
    return [problem('unpublished-file', text, childPath(packageRoot.folder, MANIFEST))];
  }
  return graph.ownNodes.flatMap(({ id, ingredient }, index) => {
    const [first, ...rest] = needs[index]!.filter((each) => leftOut.has(each));
    if (!first) return [];
    const more = rest.length > 0 ? ` and ${rest.length} more` : '';
    const text =
      `npm would leave ${first}${more} out of the package, so "${id}" would not work once ` +
      'installed. See "files" in package.json, .npmignore and .gitignore; npm does not pack symbolic links.';
    return problem('unpublished-file', text, childPath(ingredient.path, MARKER));
  });
}

/** The files of an ingredient that an application needs, relative to the package's folder. */
function neededBy(node: IngredientNode, graph: ModuleGraph, packageRoot: PackageRoot): string[] {
  const { memo, sources, startingPoints } = graph;
  const { ingredient } = node;
  const entryPoints = presentEntryPoints(ingredient)
    .filter(([key]) => !PREVIEW_ENTRY_POINTS.has(key))
    .map(([, name]) => childPath(ingredient.path, name))
    .filter((file) => languageOfFile(file) ?? !isEmptyFolder(file));

  const built = buildSourcesOf(node, graph).flatMap(({ file, links }) => [
    file,
    ...links.flatMap((it) => (it.status === 'file' && it.isData ? it.file : [])),
  ]);
  const helpers = startingPoints
    .sharedFilesOf(node)
    .filter(({ key }) => key === 'helpers')
    .map(({ file }) => memoizedRealPath(memo, file))
    .filter((file) => sources.has(file));
  const importsOf = (file: string): string[] =>
    sources.get(file)?.links.flatMap((it) => (it.reference.kind !== 'type' && it.file) || []) ?? [];
  const loaded = [...built, ...helpers, ...reachedFrom(helpers, importsOf).keys()];

  const needed = [
    ...pathsFrom(packageRoot.folder, [childPath(ingredient.path, MARKER), ...entryPoints]),
    ...pathsFrom(memoizedRealPath(memo, packageRoot.folder), loaded),
  ];
  return [...new Set(needed)];
}

/** Those of `files` that belong to the package in `folder`. */
function pathsFrom(folder: string, files: string[]): string[] {
  return files
    .filter((file) => contains(folder, file))
    .map((file) => segmentsBetween(folder, file).join('/'))
    .filter((file) => !/(^|\/)node_modules\//.test(file));
}

function isEmptyFolder(target: string): boolean {
  return isFolder(target) && entriesIn(target).every(({ name }) => name.startsWith('.'));
}
