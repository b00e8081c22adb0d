import path from 'node:path';
import type { Plugin as EsbuildPlugin } from 'esbuild';
import type { Alias, DevEnvironment, ResolvedConfig, Rolldown } from 'vite';
import { splitRequest } from '../../core/model/ingredient-path';
import { importOf, type ModuleImport } from '../module-id';
import type { ImportResult } from '../../core/resolution/resolve-import';
import { aliasBy } from './alias';

const SCRIPT = /\.[cm]?[jt]s$/;

/** The outcome of an import, with the file that Vite's resolver would end at. */
export type Locate = (wanted: ModuleImport) => Promise<ImportResult>;

export function isInstalledScript(id: string): boolean {
  return SCRIPT.test(id) && id.split(/[\\/]/).includes('node_modules');
}

/** The dev server takes an installed script, CommonJS included, only once it is pre-bundled. */
export async function prebundle(
  { depsOptimizer }: DevEnvironment,
  source: string,
  file: string,
): Promise<string | undefined> {
  if (!depsOptimizer) return;
  const { include = [], exclude = [], noDiscovery } = depsOptimizer.options;
  const isExcluded = exclude.includes(source) || exclude.includes(splitRequest(source).packageName);
  const mayBeAdded = isInstalledScript(file) && !noDiscovery && !isExcluded;
  if (!mayBeAdded && !include.includes(source)) return;

  await depsOptimizer.scanProcessing;
  const src = file.replaceAll(path.sep, '/');
  const { optimized, discovered } = depsOptimizer.metadata;
  const known = optimized[source] ?? discovered[source];
  if (known?.src === src) return depsOptimizer.getOptimizedDepId(known);
  if (!mayBeAdded) return;
  // A second copy of a pantry needs a name of its own.
  const name = known ? src.slice(src.indexOf('node_modules')) : source;
  return depsOptimizer.getOptimizedDepId(depsOptimizer.registerMissingImport(name, src));
}

/** For the ingredient paths in `optimizeDeps.include`. */
export function includeAliases({ optimizeDeps }: ResolvedConfig, locate: Locate): Alias[] {
  const { include = [] } = optimizeDeps;
  const fileOf = async (source: string): Promise<string | undefined> =>
    include.includes(source) ? (await locate(importOf(source, undefined))).file : undefined;
  return include.map((name) => aliasBy(name, fileOf));
}

/** Pre-bundling runs without the project's plugins. What is no script is left to the server. */
async function resolveInBundle(
  locate: Locate,
  source: string,
  importer: string | undefined,
): Promise<{ id: string; isExternal: boolean } | undefined> {
  const wanted = importOf(source, importer);
  const outcome = await locate(wanted);
  if (outcome.file === undefined) {
    if (outcome.error && !outcome.fallbackPackage) throw outcome.error;
    return undefined;
  }
  const id = outcome.file + wanted.query;
  return { id, isExternal: !/\.(?:[cm]?[jt]sx?|json)$/.test(id) };
}

/** For Vite 8. */
export function rolldownPlugin(locate: Locate): Rolldown.Plugin {
  return {
    name: 'roux',
    async resolveId(source, importer) {
      const found = await resolveInBundle(locate, source, importer);
      return found && { id: found.id, external: found.isExternal && 'absolute' };
    },
  };
}

/** For Vite 6 and 7. */
export function esbuildPlugin(locate: Locate): EsbuildPlugin {
  return {
    name: 'roux',
    setup(build) {
      build.onResolve({ filter: /^[^./].*\// }, async ({ path: source, importer, kind }) => {
        // The scan for dependencies has these plugins too, and asks the project's own.
        if (kind === 'entry-point' || build.initialOptions.write === false) return undefined;
        const found = await resolveInBundle(locate, source, importer);
        return found && { path: found.id, external: found.isExternal };
      });
    },
  };
}
