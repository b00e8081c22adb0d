import type {
  DevEnvironment,
  Plugin,
  ResolvedConfig,
  Rolldown,
  UserConfig,
  ViteDevServer,
} from 'vite';
import { contains } from '../../fs/disk';
import { toSettings, type Config } from '../../core/resolution/config';
import type { WatchPaths } from '../../core/resolution/resolve-import';
import { importOf, passOn } from '../module-id';
import { hookNode } from '../node/hooks';
import {
  esbuildPlugin,
  includeAliases,
  isInstalledScript,
  prebundle,
  rolldownPlugin,
  type Locate,
} from './prebundling';
import { requestFor, ViteResolver } from './resolver';
import { standInForCommonJs } from './server-side';
import { fileAliases, putPackageImporterLast, sassImporter, type ViteHost } from './styles';
import { registerInWorkers } from './vitest';

/**
 * Lets Vite and Vitest import ingredient paths, in scripts, Sass and `url()`.
 *
 * @example
 * export default defineConfig({ plugins: [rouxPlugin()] });
 */
export function rouxPlugin(config?: Config): Plugin {
  const settings = toSettings(config);
  let resolver: ViteResolver;
  const locate: Locate = (wanted) => resolver.locate(wanted);

  // Vite's watchers take only what exists, so they get the folder that something is missing from.
  const awaitedFolders = new Set<string>();
  let watcher: ViteDevServer['watcher'] | undefined;
  const host: ViteHost = {
    aliases: [],
    get resolver() {
      return resolver;
    },
    watch({ folder }) {
      awaitedFolders.add(folder);
      watcher?.add(folder);
    },
  };

  const isVitest = 'VITEST' in process.env;
  const serverSideScripts = new Set<string>();

  const resolveId: Plugin['resolveId'] = async function (source, importer, options) {
    const isServing = this.environment.mode === 'dev' && !('scan' in options && options.scan);
    const isInNode = isServing && 'runner' in this.environment && !isVitest;
    // What Vite leaves to Node may import an ingredient in turn.
    if (isInNode) hookNode(settings);

    const wanted = importOf(source, importer);
    const outcome = await resolver.resolveImport(wanted);
    if (outcome.file === undefined) {
      const resolveElsewhere = (): Promise<Rolldown.ResolvedId | null> =>
        this.resolve(source, importer, { ...options, skipSelf: true });
      const watchInBuild = ({ folder }: WatchPaths): void => this.addWatchFile(folder);
      return passOn(outcome, resolveElsewhere, watcher ? host.watch : watchInBuild);
    }
    const [request, from] = requestFor(outcome);
    const resolved = await this.resolve(request + wanted.query, from, {
      ...options,
      skipSelf: true,
    });
    if (!resolved || resolved.external) return outcome.file + wanted.query;
    // The dev server marks an installed script with a version.
    const id = resolved.id.replace(/\?v=\w+$/, '');
    if (isInNode && isInstalledScript(id)) serverSideScripts.add(id);
    return (
      (isServing && (await prebundle(this.environment as DevEnvironment, source, id))) || resolved
    );
  };

  return {
    name: 'roux',
    enforce: 'pre',
    resolveId,
    ...{ configureVitest: registerInWorkers },

    config(): UserConfig {
      const sassOptions = (): object => ({ importers: [sassImporter(host)] });
      return {
        css: { preprocessorOptions: { scss: sassOptions(), sass: sassOptions() } },
        // Vite 8 bundles dependencies with Rolldown; before that, with esbuild.
        optimizeDeps: this?.meta.rolldownVersion
          ? { rolldownOptions: { plugins: [rolldownPlugin(locate)] } }
          : { esbuildOptions: { plugins: [esbuildPlugin(locate)] } },
        worker: { plugins: () => [{ name: 'roux', enforce: 'pre', resolveId }] },
      };
    },

    configResolved(resolved: ResolvedConfig) {
      if (!resolved.environments) throw new Error('roux/vite needs Vite 6 or later.');
      resolver = new ViteResolver(resolved, settings);
      host.aliases = [...resolved.resolve.alias];
      // Added this late, they reach only the resolvers that ask no plugin.
      resolved.resolve.alias.push(...fileAliases(host), ...includeAliases(resolved, locate));
      putPackageImporterLast(resolved);
    },

    configureServer(server) {
      watcher = server.watcher.on('add', (file) => {
        const folders = [...awaitedFolders].filter((folder) => contains(folder, file));
        for (const folder of folders) awaitedFolders.delete(folder);
        if (folders.length > 0) server.ws.send({ type: 'full-reload' });
      });
    },

    load(id) {
      const isInNode = serverSideScripts.has(id) && 'runner' in this.environment;
      return isInNode ? standInForCommonJs(id) : undefined;
    },

    // The Sass importer has no plugin context of its own.
    buildEnd(error) {
      if (error) for (const folder of awaitedFolders) this.addWatchFile(folder);
      awaitedFolders.clear();
    },
  };
}
