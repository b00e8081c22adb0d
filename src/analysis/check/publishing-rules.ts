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
import { languageOfFile } from '../../core/model/languages';
import { formatError } from '../../core/model/roux-error';
import { findUnpublished } from './packing';
import { problem, type Problem } from './rules';

export function* unpublishedFiles(survey: ModuleGraph, home: PackageRoot): Task<Problem[]> {
  if (home.manifest.private === true) return [];
  const needs = survey.ownNodes.map((member) => neededBy(member, survey, home));
  const leftOut = yield* taskOf(() =>
    findUnpublished(home, needs.flat(), survey.memo).catch(formatError),
  );
  if (typeof leftOut === 'string') {
    const text = `The files that npm would publish cannot be listed: ${leftOut}.`;
    return [problem('unpublished-file', text, childPath(home.folder, MANIFEST))];
  }
  return survey.ownNodes.flatMap(({ id, ingredient }, index) => {
    const [first, ...rest] = needs[index]!.filter((each) => leftOut.has(each));
    if (!first) return [];
    const more = rest.length > 0 ? ` and ${rest.length} more` : '';
    const text =
      `npm would leave ${first}${more} out of the package, so "${id}" would not work once ` +
      'installed. See "files" in package.json, .npmignore and .gitignore; npm packs no link.';
    return problem('unpublished-file', text, childPath(ingredient.path, MARKER));
  });
}

/** What an application needs of an ingredient, by path from the package's folder. */
function neededBy(member: IngredientNode, survey: ModuleGraph, home: PackageRoot): string[] {
  const { memo, sources, startingPoints } = survey;
  const { ingredient } = member;
  const entryPoints = presentEntryPoints(ingredient)
    .filter(([key]) => !PREVIEW_ENTRY_POINTS.has(key))
    .map(([, name]) => childPath(ingredient.path, name))
    .filter((file) => languageOfFile(file) ?? !isEmptyFolder(file));

  const built = buildSourcesOf(member, survey).flatMap(({ file, links }) => [
    file,
    ...links.flatMap((it) => (it.isData && it.file) || []),
  ]);
  const helpers = startingPoints
    .sharedFilesOf(member)
    .filter(({ key }) => key === 'helpers')
    .map(({ file }) => memoizedRealPath(memo, file))
    .filter((file) => sources.has(file));
  const importsOf = (file: string): string[] =>
    sources.get(file)?.links.flatMap((it) => (it.kind !== 'type' && it.file) || []) ?? [];
  const loaded = [...built, ...helpers, ...reachedFrom(helpers, importsOf).keys()];

  const needed = [
    ...pathsFrom(home.folder, [childPath(ingredient.path, MARKER), ...entryPoints]),
    ...pathsFrom(memoizedRealPath(memo, home.folder), loaded),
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
