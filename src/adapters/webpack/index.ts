import type { ResolveRequest } from 'enhanced-resolve';
import type { Compiler, Resolver } from 'webpack';
import { isTemplateFile } from '../../core/model/languages';
import { RouxError } from '../../core/model/roux-error';
import { toSettings, type Config, type Settings } from '../../core/resolution/config';
import { resolveCssImport, resolveImport } from '../../core/resolution/resolve-import';
import { splitQuery } from '../../core/resolution/specifier';
import { INGREDIENTS_QUERY } from '../shared';
import { resolvePartials } from './handlebars-loader';
import {
  beforeLoader,
  importerOf,
  isLeftToBundler,
  mayOverride,
  wrapStyleResolver,
} from './shared';

/** A plugin for webpack or Rspack. Its type needs neither to be installed. */
export interface RouxPlugin {
  apply(compiler: object): void;
}

/**
 * Lets webpack 5 and Rspack import ingredient paths, also in `sass-loader` and `handlebars-loader`.
 * An import of a missing entry point or a private file fails the build.
 *
 * @throws {TypeError} If `config` is invalid.
 * @throws {Error} From `apply`, if webpack is older than 5.1.
 * @example
 * module.exports = { entry: './main.js', plugins: [rouxPlugin()] };
 */
export function rouxPlugin(config?: Config): RouxPlugin {
  const settings = toSettings(config);
  return {
    apply(compiler: Compiler) {
      if (!compiler.webpack) throw new Error('roux/webpack needs webpack 5.1 or later, or Rspack.');
      if (!('rspack' in compiler)) hookWebpack(compiler, settings);
      else (require('./rspack') as typeof import('./rspack')).hookRspack(compiler, settings);
      beforeLoader(compiler, 'handlebars-loader', (loader) => resolvePartials(loader, settings));
      reportSassErrors(compiler);
      compiler.options.module.rules.push({
        test: isTemplateFile,
        resourceQuery: INGREDIENTS_QUERY,
        enforce: 'post',
        type: 'javascript/auto',
        sideEffects: true,
        loader: require.resolve('./ingredients-loader'),
        options: { settings },
      });
    },
  };
}

/** https://webpack.js.org/api/resolvers/ */
function hookWebpack(compiler: Compiler, settings: Settings): void {
  compiler.resolverFactory.hooks.resolver.for('normal').tap('roux', (resolver, _, options) => {
    hookResolver(resolver, options.dependencyType ?? '', settings);
  });
}

function hookResolver(resolver: Resolver, dependencyType: string, settings: Settings): void {
  // Loaders use webpack's resolvers too, and a style sheet must never get `index.js`.
  const defaultKey = dependencyType === 'sass' ? 'sass' : 'javaScript';
  const resolve = /css|less|stylus/.test(dependencyType) ? resolveCssImport : resolveImport;
  // At `raw-module`, aliases have been applied and `node_modules` has not been searched yet.
  const hook = resolver.getHook('raw-module');
  const hasOverrides = mayOverride(resolver.options);
  const skipped = new WeakSet<ResolveRequest>();

  hook.tapAsync({ name: 'roux', stage: -1 }, (data, context, done) => {
    if (skipped.has(data)) return done();
    const resolveWithoutRoux = (): Promise<string | false | undefined> =>
      new Promise((settle) => {
        skipped.add(data);
        hook.callAsync(data, context, (_error, resolved) => settle(resolved?.path));
      });

    const { request, key = defaultKey, query } = splitQuery(`${data.request}${data.query ?? ''}`);
    const { issuer } = (data.context ?? {}) as { issuer?: string };
    const imported = { request, key, importer: importerOf(data.path, issuer) };
    void resolve(imported, settings).then(async (result) => {
      const missing = result.file === undefined ? result.watchPaths?.files : undefined;
      for (const file of missing ?? []) context.missingDependencies?.add(file);
      if (await isLeftToBundler(imported, result, hasOverrides, resolveWithoutRoux)) return done();
      if (result.file === undefined) return done(result.error);
      const next = { ...data, path: result.file, request: undefined, query, module: false };
      resolver.doResolve(resolver.getHook('relative'), next, 'ingredient path', context, done);
    });
  });
}

/** The names that `sass-loader` tries before the one in the source: `_name` and `name.import`. */
const SASS_CANDIDATE = /\/_[^/]*$|\.import(?:\.\w+)?$/;

/** `sass-loader` hides a resolver's error. It becomes a warning, as a load path may still match. */
function reportSassErrors(compiler: Compiler): void {
  wrapStyleResolver(compiler, 'sass', async (resolve, context, folder, request) => {
    try {
      return await resolve(folder, request);
    } catch (error) {
      if (error instanceof RouxError && !SASS_CANDIDATE.test(request)) context.emitWarning(error);
      throw error;
    }
  });
}
