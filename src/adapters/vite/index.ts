import path from 'node:path';
import type { Plugin, UserConfig, ViteDevServer } from 'vite';
import { MANIFEST } from '../../core/declarations/manifest';
import { toSettings, type Config } from '../../core/resolution/config';
import type { WatchPaths } from '../../core/resolution/resolve-import';
import { contains } from '../../fs/disk';
import { hookNode } from '../node/hooks';
import {
  fileOfId,
  parseImport,
  relativeUrl,
  resolveWithFallback,
  withoutIngredientsQuery,
} from '../shared';
import { IngredientsModules } from './ingredients';
import * as internals from './internals';
import { isCommonJs, registerInVitestWorkers, wrapCommonJs } from './node';
import { prebundlingConfig } from './prebundling';
import { isInstalledScript, rewriteNewUrls, ViteResolver } from './resolver';
import { putPackageImporterLast, sassConfig } from './sass';

/**
 * Lets Vite and Vitest import ingredient paths in scripts, Sass, `url()` and `new URL()`. An import
 * of a missing entry point or a private file fails the build, and so does a Vite older than 6.
 *
 * @throws {TypeError} If `config` is invalid.
 * @example
 * export default defineConfig({ plugins: [rouxPlugin()] });
 */
export function rouxPlugin(config?: Config): Plugin {
  const settings = toSettings(config);
  const resolver = new ViteResolver(settings);
  const ingredients = new IngredientsModules(resolver, settings);
  const serverSideScripts = new Set<string>();
  let hasUrlAlias = true;

  // Vite cannot watch a file that does not exist yet, so it watches the folder that lacks it.
  const watchedFolders = new Set<string>();
  let watcher: ViteDevServer['watcher'] | undefined;
  function watch({ folder }: WatchPaths): void {
    watchedFolders.add(folder);
    watcher?.add(folder);
  }

  const resolveId: Plugin['resolveId'] = async function (specifier, importer, options) {
    const server =
      this.environment.mode === 'dev' && !internals.isScan(options) && this.environment;
    const runsInNode = server && 'runner' in server && !('VITEST' in process.env);
    // A dependency that Vite leaves to Node may itself import an ingredient.
    if (runsInNode) hookNode(settings);

    // Not a spread of `options`, because reading its `ssr` prints a deprecation warning.
    const { attributes, custom, isEntry, kind }: typeof options & { attributes?: object } = options;
    const withoutRoux = { attributes, custom, isEntry, kind, skipSelf: true };
    const template = withoutIngredientsQuery(specifier);
    if (template) return ingredients.resolve(this, template, importer);
    const scriptName = server && ingredients.nameOfScript(specifier, importer);
    if (scriptName) {
      const file = resolver.realPath(path.resolve(fileOfId(importer!), '..', specifier));
      return internals.prebundledId(server, scriptName, file);
    }
    const imported = parseImport(specifier, importer);
    const result = await resolver.resolveImport(imported);
    if (result.file === undefined) {
      return resolveWithFallback(
        result,
        () => this.resolve(specifier, importer, withoutRoux),
        watcher ? watch : ({ folder }) => this.addWatchFile(folder),
      );
    }
    // Vite applies `browser` and `sideEffects` only to a relative import from inside the package.
    const { folder } = result.packageRoot;
    const relative = relativeUrl(folder, result.file) + imported.query;
    const resolved = await this.resolve(relative, path.join(folder, MANIFEST), withoutRoux);
    if (!resolved || resolved.external) return result.file + imported.query;
    // The dev server adds a version query to an installed script.
    const id = resolved.id.replace(/\?v=\w+$/, '');
    if (runsInNode && isInstalledScript(id)) serverSideScripts.add(id);
    const prebundled = server && (await internals.prebundledId(server, specifier, id));
    // With `?ingredients` the user has not written the import, and the browser's error does not name it.
    if (
      server &&
      !prebundled &&
      server.config.consumer === 'client' &&
      ingredients.has(importer) &&
      isCommonJs(id)
    )
      this.warn(
        `"${specifier}" is CommonJS, so the dev server has to pre-bundle it. Add it to optimizeDeps.include.`,
      );
    return prebundled || resolved;
  };

  const transform: Plugin['transform'] = {
    filter: { code: /import\.meta\.url|url\(|@import/ },
    async handler(code, id) {
      if (!hasUrlAlias) await internals.rejectStyleUrls(this, code, id, resolver);
      // In JSX or HTML, what looks like a call may be text, so the alias is safer there.
      const isSafe = !hasUrlAlias || /\.[cm]?[jt]s(?:\?|$)/.test(id);
      const isForBrowser = this.environment.config.consumer === 'client';
      return isSafe && isForBrowser ? rewriteNewUrls(code, id, resolver) : undefined;
    },
  };

  return {
    name: 'roux',
    enforce: 'pre',
    resolveId,
    transform,
    // The spread hides Vitest's hook from Vite's types, which do not know it.
    ...{ configureVitest: registerInVitestWorkers },

    config(): UserConfig {
      return {
        ...sassConfig(resolver, watch),
        ...prebundlingConfig(resolver, ingredients, !!this?.meta.rolldownVersion),
        worker: { plugins: () => [{ name: 'roux', enforce: 'pre', resolveId, transform }] },
      };
    },

    async configResolved(viteConfig) {
      if (!viteConfig.environments) throw new Error('roux/vite needs Vite 6 or later.');
      resolver.configure(viteConfig);
      putPackageImporterLast(viteConfig);
      hasUrlAlias = internals.aliasStyleUrls(resolver, this?.meta.viteVersion);
      if (viteConfig.command === 'serve') await internals.aliasIncludedDeps(resolver);
    },

    configureServer(server) {
      ingredients.watcher = server.watcher;
      watcher = server.watcher.on('add', (file) => {
        const folders = [...watchedFolders].filter((folder) => contains(folder, file));
        for (const folder of folders) watchedFolders.delete(folder);
        if (folders.length > 0) server.ws.send({ type: 'full-reload' });
      });
    },

    load(id) {
      const runsInNode = serverSideScripts.has(id) && 'runner' in this.environment;
      return runsInNode ? wrapCommonJs(id) : ingredients.load(this, id);
    },

    hotUpdate({ file }) {
      return ingredients.update(this.environment, file);
    },

    // The Sass importer has no plugin context, so `build --watch` gets its folders here.
    buildEnd(error) {
      if (error) for (const folder of watchedFolders) this.addWatchFile(folder);
      watchedFolders.clear();
    },
  };
}
