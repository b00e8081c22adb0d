// The rule that an installed pantry has every file that it needs.

import path from 'node:path';
import { taskOf, type Task } from '../../async/task';
import { MANIFEST, readManifest, type PackageRoot } from '../../core/declarations/manifest';
import { INGREDIENT_FILE, PREVIEW_ENTRY_POINTS } from '../../core/model/entry-points';
import { presentEntryPoints } from '../../core/model/ingredient';
import { formatError } from '../../core/model/roux-error';
import {
  ancestorsOf,
  childPath,
  contains,
  entriesIn,
  isFile,
  isFolder,
  segmentsBetween,
} from '../../fs/disk';
import { memoizedRealPath } from '../../fs/memo';
import { readText } from '../../fs/text';
import { reachedFrom } from '../graph/digraph';
import { buildSourcesOf, type ModuleGraph } from '../graph/module-graph';
import type { IngredientNode } from '../graph/nodes';
import type { CheckContext } from './context';
import { andMore, problem, type Problem } from './rules';

const IGNORE_FILES = ['.npmignore', '.gitignore'];

export function* unpublishedFiles({ graph }: CheckContext): Task<Problem[]> {
  const { packageRoot } = graph;
  if (!packageRoot || packageRoot.manifest.private === true) return [];
  const needs = graph.ownNodes.map((node) => neededBy(node, graph, packageRoot));
  const leftOut = yield* taskOf(() => findUnpublished(needs.flat(), graph).catch(formatError));
  if (typeof leftOut === 'string') {
    const text = `The files that npm would publish cannot be listed: ${leftOut}.`;
    return [problem('unpublished-file', text, childPath(packageRoot.folder, MANIFEST))];
  }
  return graph.ownNodes.flatMap(({ id, ingredient }, index) => {
    const [first, ...rest] = needs[index]!.filter((each) => leftOut.has(each));
    if (!first) return [];
    const text =
      `npm would leave ${first}${andMore(rest)} out of the package, so "${id}" would not work once ` +
      'installed. See "files" in package.json, .npmignore and .gitignore; npm does not pack symbolic links.';
    return problem('unpublished-file', text, childPath(ingredient.path, INGREDIENT_FILE));
  });
}

/** The files of an ingredient that an application needs, relative to the package's folder. */
function neededBy(node: IngredientNode, graph: ModuleGraph, { folder }: PackageRoot): string[] {
  const { memo, sources, startingPoints } = graph;
  const { ingredient } = node;
  const entryPoints = presentEntryPoints(ingredient)
    .filter(([key]) => !PREVIEW_ENTRY_POINTS.has(key))
    .map(([, name]) => childPath(ingredient.path, name))
    .filter((file) => graph.linker.finder.listings.isFile(file) || !isEmptyFolder(file));

  const built = buildSourcesOf(node, graph).flatMap(({ file, links }) => [
    file,
    ...links.flatMap((it) => (it.status === 'file' && it.isData ? it.file : [])),
  ]);
  const helpers = startingPoints
    .sharedFilesOf(node)
    .filter(({ forTemplates }) => forTemplates)
    .map(({ file }) => memoizedRealPath(memo, file))
    .filter((file) => sources.has(file));
  const importsOf = (file: string): string[] =>
    sources.get(file)?.links.flatMap((it) => (it.reference.kind !== 'type' && it.file) || []) ?? [];
  const loaded = [...built, ...helpers, ...reachedFrom(helpers, importsOf).keys()];

  const asGiven = pathsFrom(folder, [childPath(ingredient.path, INGREDIENT_FILE), ...entryPoints]);
  return [...new Set([...asGiven, ...pathsFrom(memoizedRealPath(memo, folder), loaded)])];
}

/** Those of `files` that belong to the package in `folder`. */
function pathsFrom(folder: string, files: string[]): string[] {
  return files
    .filter((file) => contains(folder, file))
    .map((file) => file.slice(childPath(folder, '').length).replaceAll(path.sep, '/'))
    .filter((file) => !/(^|\/)node_modules\//.test(file));
}

function isEmptyFolder(target: string): boolean {
  return isFolder(target) && entriesIn(target).every(({ name }) => name.startsWith('.'));
}

/** Those of `needed`, which are files and folders, that `npm pack` leaves out. */
async function findUnpublished(needed: string[], graph: ModuleGraph): Promise<Set<string>> {
  const { folder, manifest } = graph.packageRoot!;
  const workspaceRoot = workspaceRootOf(folder);
  if (!mayLeaveOut(needed, graph, workspaceRoot)) return new Set();

  const packlist = require('npm-packlist') as (tree: object, options: object) => Promise<string[]>;
  // Of the tree that npm passes, these are the fields that affect a package's own files.
  const { files, main, browser, bin } = manifest;
  const fields = { files, main, browser, bin: typeof bin === 'string' ? { bin } : bin };
  const packed = await packlist(
    { path: folder, package: fields, isProjectRoot: true },
    { prefix: workspaceRoot, workspaces: [folder] },
  );
  const present = withFolders(packed.map((file) => path.posix.normalize(file)));
  return new Set(needed.filter((each) => !present.has(each)));
}

/** npm's walk takes twice as long as all the other rules, so it runs only where it may matter. */
function mayLeaveOut(needed: string[], graph: ModuleGraph, workspaceRoot?: string): boolean {
  const { folder, manifest } = graph.packageRoot!;
  if (manifest.files !== undefined && !includesAll(manifest.files, needed)) return true;

  const paths = withFolders(needed);
  const ignoreFiles = [...ancestorsOf(path.dirname(folder))]
    .filter((each) => workspaceRoot && contains(workspaceRoot, each))
    .flatMap((each) => IGNORE_FILES.map((name) => path.join(each, name)));
  for (const parent of new Set([...paths].map((each) => path.posix.dirname(each)))) {
    const absolute = path.join(folder, parent);
    for (const entry of graph.linker.finder.listings.entriesIn(absolute)) {
      if (entry.isSymbolicLink() && paths.has(path.posix.join(parent, entry.name))) return true;
      if (IGNORE_FILES.includes(entry.name)) ignoreFiles.push(childPath(absolute, entry.name));
    }
  }
  const names = [...new Set([...paths].map((each) => path.posix.basename(each)))];
  return ignoreFiles.filter(isFile).some((file) => {
    const { mayIgnore } = require('./globs') as typeof import('./globs');
    return mayIgnore(readText(file), names);
  });
}

/** Whether `files` names each path or a folder above it, and has no negated pattern. */
function includesAll(files: unknown, needed: readonly string[]): boolean {
  if (!Array.isArray(files) || files.some((each) => !/^[^!]/.test(String(each)))) return false;
  const listed = new Set(files.map((each) => String(each).replace(/^\.?\/|\/$/g, '')));
  return needed.every((file) => [...withFolders([file])].some((each) => listed.has(each)));
}

/** npm applies the ignore files of a workspace's root to its packages. */
function workspaceRootOf(folder: string): string | undefined {
  return [...ancestorsOf(folder)].slice(1).find((root) =>
    workspacesIn(root).some((glob) => {
      const { minimatch } = require('minimatch') as typeof import('minimatch');
      return minimatch(segmentsBetween(root, folder).join('/'), glob.replace(/^\.\/|\/$/g, ''));
    }),
  );
}

/** A broken manifest further up is not the pantry's problem. */
function workspacesIn(folder: string): string[] {
  try {
    const workspaces = readManifest(folder)?.workspaces;
    return Array.isArray(workspaces) ? workspaces.map(String) : [];
  } catch {
    return [];
  }
}

/** The paths, and every folder that holds one. */
function withFolders(paths: readonly string[]): Set<string> {
  const all = new Set<string>();
  for (let each of paths) {
    for (; each !== '.' && !all.has(each); each = path.posix.dirname(each)) all.add(each);
  }
  return all;
}
