import path from 'node:path';
import type { DevEnvironment, Plugin, Rolldown, UserConfig, ViteDevServer } from 'vite';
import { contains } from '../io/disk';
import { splitRequest } from '../model/ingredient-path';
import { toSettings, type Config, type Settings } from '../resolution/config';
import { rouxPlugin as esbuildPlugin } from './esbuild';
import { passOn, resolveModuleId } from './module-id';
import type { Awaited } from './requests';
import { viteSassImporter, type SassHost } from './vite-sass';

const SCRIPT = /\.[cm]?js$/;

/**
 * Lets Vite import ingredient paths, in scripts and in Sass, in the dev server and in a build.
 *
 * @example
 * export default defineConfig({ plugins: [rouxPlugin()] });
 */
export function rouxPlugin(config?: Config): Plugin {
  const settings = toSettings(config);
  // Vite's watchers take only what exists, so they get the folder that something is missing from.
  const awaitedFolders = new Set<string>();
  let watcher: ViteDevServer['watcher'] | undefined;
  const watch = ({ folder }: Awaited): void => {
    awaitedFolders.add(folder);
    watcher?.add(folder);
  };
  const host: SassHost = { aliases: [], watch };
  return {
    name: 'roux',
    enforce: 'pre',

    config(): UserConfig {
      const sassOptions = (): object => ({ importers: [viteSassImporter(host, settings)] });
      return {
        css: { preprocessorOptions: { scss: sassOptions(), sass: sassOptions() } },
        // Vite 8 bundles dependencies with Rolldown; before that, with esbuild.
        optimizeDeps: this?.meta.rolldownVersion
          ? { rolldownOptions: { plugins: [prebundlingPlugin(settings)] } }
          : { esbuildOptions: { plugins: [esbuildPlugin(config)] } },
      };
    },

    configResolved({ resolve }) {
      host.aliases = resolve.alias;
    },

    configureServer(server) {
      watcher = server.watcher.on('add', (file) => {
        const folders = [...awaitedFolders].filter((folder) => contains(folder, file));
        for (const folder of folders) awaitedFolders.delete(folder);
        if (folders.length > 0) server.ws.send({ type: 'full-reload' });
      });
    },

    // The Sass importer has no plugin context of its own.
    buildEnd(error) {
      if (error) for (const folder of awaitedFolders) this.addWatchFile(folder);
      awaitedFolders.clear();
    },

    async resolveId(source, importer, options) {
      const resolveElsewhere = (other: string): Promise<Rolldown.ResolvedId | null> =>
        this.resolve(other, importer, { ...options, skipSelf: true });
      const outcome = await resolveModuleId(source, importer, settings);
      const { id } = outcome;
      if (!id) {
        const watchInBuild = ({ folder }: Awaited): void => this.addWatchFile(folder);
        return passOn(outcome, () => resolveElsewhere(source), watcher ? watch : watchInBuild);
      }
      const isServing = this.environment.mode === 'dev' && !('scan' in options && options.scan);
      const prebundled =
        isServing && (await prebundle(this.environment as DevEnvironment, source, id));
      return prebundled || ((await resolveElsewhere(id)) ?? id);
    },
  };
}

/** The dev server takes an installed script, CommonJS included, only once it is pre-bundled. */
async function prebundle(
  { depsOptimizer }: DevEnvironment,
  source: string,
  file: string,
): Promise<string | undefined> {
  if (!depsOptimizer || !SCRIPT.test(file) || !file.split(path.sep).includes('node_modules'))
    return;
  const { exclude = [], noDiscovery } = depsOptimizer.options;
  if (noDiscovery || exclude.includes(source) || exclude.includes(splitRequest(source).packageName))
    return;

  await depsOptimizer.scanProcessing;
  const src = file.replaceAll(path.sep, '/');
  const { optimized, discovered } = depsOptimizer.metadata;
  const taken = (optimized[source] ?? discovered[source])?.src;
  // A second copy of a pantry needs a name of its own.
  const name = taken && taken !== src ? src.slice(src.indexOf('node_modules')) : source;
  return depsOptimizer.getOptimizedDepId(depsOptimizer.registerMissingImport(name, src));
}

/** Pre-bundling runs without the project's plugins, and an ingredient may import another. */
function prebundlingPlugin(settings: Settings): Rolldown.Plugin {
  return {
    name: 'roux',
    async resolveId(source, importer) {
      const { id, error } = await resolveModuleId(source, importer, settings);
      if (!id) return error ? this.error(error) : null;
      return SCRIPT.test(id) ? id : { id, external: 'absolute' };
    },
  };
}
