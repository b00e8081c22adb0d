// Which previews a changed file affects. It adds what the module graph cannot see.

import path from 'node:path';
import { affectedPreviewsFinder, postcssConfigsOf } from '../../analysis/graph/affected';
import { allLinksOf } from '../../analysis/graph/link';
import { moduleGraphFrom } from '../../analysis/graph/module-graph';
import { SourceLoader } from '../../analysis/graph/source-loader';
import { runAsync, type Task } from '../../async/task';
import { declaredPackages, MANIFEST, readManifest } from '../../core/declarations/manifest';
import { declaredStatic } from '../../core/declarations/sources';
import { shortList } from '../../core/model/hints';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import type { Pantry } from '../../core/model/pantry';
import { findPackage } from '../../core/resolution/find-package';
import { childPath, contains, isFile, realPath } from '../../fs/disk';
import { languageOfFile } from '../../languages';
import { readPackage } from '../../preview/render/entry-files';
import type { ResolvedOptions } from '../../preview/render/options';

const LOCKFILE =
  /^(package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$/;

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
  const loader = new SourceLoader(pantry, settings);
  const graph = await runAsync(moduleGraphFrom(loader));
  const findInGraph = affectedPreviewsFinder(graph);
  const all = Object.values(pantry.ingredients).map(ingredientPathOf);

  const inGraph = [folder, ...[...graph.sourcesOf.keys()].map((it) => it.packageRoot?.folder)];
  const pantries = new Set(inGraph.map((each) => each && realPath(each)));
  const helperFiles = helpers.flatMap((it) =>
    typeof it === 'string' ? path.resolve(cwd, it) : [],
  );
  const setup = await runAsync(importsOf([...helperFiles, ...postcssConfigsOf(graph)], loader));
  const sharedByAll = [
    ...declaredStatic(readPackage(options, () => {})).map((each) => realPath(each.folder)),
    ...setup.files,
    ...workspacesUsedBy(options).filter((each) => !pantries.has(each)),
  ];

  return (file) => {
    const isShared = sharedByAll.some((each) => contains(each, file) || contains(file, each));
    return isShared || !setup.isComplete || isLockfileOf(folder, file) ? all : findInGraph(file);
  };
}

/** The modules and all that they import. That is not complete if an import cannot be resolved. */
function* importsOf(
  modules: string[],
  loader: SourceLoader,
): Task<{ files: Set<string>; isComplete: boolean }> {
  const files = new Set(modules.filter(isFile).map((each) => realPath(each)));
  let isComplete = true;
  for (const file of files) {
    const source = yield* loader.read(file, languageOfFile(file), undefined);
    const links = allLinksOf(source);
    if (source.error || links.some(({ miss }) => miss?.kind === 'file')) isComplete = false;
    for (const link of links) if (link.file) files.add(link.file);
  }
  return { files, isComplete };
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

/** The paths that some preview depends on, as a list for a message. It is empty if there are none. */
export function listUsed(files: readonly string[], affectedBy: (file: string) => string[]): string {
  const used = files.filter((file) => affectedBy(file).length > 0);
  return shortList(used.map((file) => path.relative('.', file)));
}
