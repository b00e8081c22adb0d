// Which previews a changed file affects. It adds what the module graph cannot see.

import path from 'node:path';
import { affectedPreviewsFinder } from '../../analysis/graph/affected';
import { buildModuleGraph } from '../../analysis/graph/module-graph';
import { runAsync } from '../../async/task';
import { declaredPackages, MANIFEST, readManifest } from '../../core/declarations/manifest';
import { declaredStatic } from '../../core/declarations/sources';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import type { Pantry } from '../../core/model/pantry';
import { findPackage } from '../../core/resolution/find-package';
import { childPath, contains, realPath } from '../../fs/disk';
import { readPackage } from '../../preview/render/entry-files';
import type { ResolvedOptions } from '../../preview/render/options';

const LOCKFILE =
  /^(package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$/;
const MODULE = /\.([cm]?[jt]sx?|json)$/;

/** Whether the file pins the dependencies of the package in `folder`. */
export function isLockfileOf(folder: string, file: string): boolean {
  return LOCKFILE.test(path.basename(file)) && contains(path.dirname(file), realPath(folder));
}

/** Finds the paths of the ingredients whose previews a file may affect. */
export async function affectedFinder(
  pantry: Pantry,
  options: ResolvedOptions,
): Promise<(file: string) => string[]> {
  const { folder, cwd, helpers, settings } = options;
  const graph = await runAsync(buildModuleGraph(pantry, settings));
  const findInGraph = affectedPreviewsFinder(graph);
  const all = Object.values(pantry.ingredients).map(ingredientPathOf);

  const inGraph = [folder, ...[...graph.sourcesOf.keys()].map((it) => it.packageRoot?.folder)];
  const pantries = new Set(inGraph.map((each) => each && realPath(each)));
  const sharedByAll = [
    ...declaredStatic(readPackage(options, () => {})).map((each) => realPath(each.folder)),
    ...helpers.flatMap((it) => (typeof it === 'string' ? realPath(path.resolve(cwd, it)) : [])),
    ...workspacesUsedBy(options).filter((each) => !pantries.has(each)),
  ];

  return (file) => {
    if (isLockfileOf(folder, file) || sharedByAll.some((each) => contains(each, file))) return all;
    const found = findInGraph(file);
    // The graph does not have the imports of a `--helpers` module.
    return found.length === 0 && helpers.length > 0 && MODULE.test(file) ? all : found;
  };
}

/** The real paths of the linked packages that the pantry depends on, directly or through each other. */
function workspacesUsedBy({ folder, settings }: ResolvedOptions): string[] {
  const found = new Set([realPath(folder)]);
  for (const dependent of found) {
    for (const name of declaredPackages(readManifest(dependent) ?? {})) {
      const installed = findPackage(name, { ...settings, from: childPath(dependent, MANIFEST) });
      const real = installed && realPath(installed.folder);
      if (real && !real.split(path.sep).includes('node_modules')) found.add(real);
    }
  }
  return [...found].filter((each) => !contains(each, realPath(folder)));
}
