import path from 'node:path';
import type { BuildOptions, OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from 'esbuild';
import { isObject } from '../core/model/arguments';
import { toSettings, type Config, type Settings } from '../core/resolution/config';
import {
  resolveCssImport,
  resolveImport,
  type ResolvedImport,
  type UnresolvedImport,
} from '../core/resolution/resolve-import';
import { splitQuery } from '../core/resolution/specifier';
import { Memo } from '../fs/memo';
import {
  applyAliases,
  hasPrefix,
  INGREDIENTS_QUERY,
  withoutIngredientsQuery,
  type Alias,
} from './shared';

/** The namespace of the files that a package's `browser` field maps to `false`. */
const DISABLED = 'roux-disabled';

/**
 * Lets esbuild import ingredient paths. An import of a missing entry point or a private file fails
 * the build, and so does an esbuild older than 0.14.8.
 *
 * @throws {TypeError} If `config` is invalid.
 * @example
 * await esbuild.build({ entryPoints: ['main.js'], bundle: true, plugins: [rouxPlugin()] });
 */
export function rouxPlugin(config?: Config): Plugin {
  const settings = toSettings(config);
  return {
    name: 'roux',
    setup(build) {
      if (!build.resolve) throw new Error('roux/esbuild needs esbuild 0.14.8 or later.');
      const options = build.initialOptions;
      const fallBack = createFallback(build);
      // An old esbuild may call `onResolve` before `onStart`.
      let [memo, aliases] = [new Memo(), aliasesOf(options)];
      build.onStart(() => void ([memo, aliases] = [new Memo(), aliasesOf(options)]));

      loadIngredients(build, settings);
      build.onResolve({ filter: /^[^./]/ }, async (args) => {
        // esbuild applies `alias` and `external` only after its plugins, so they are applied here.
        const { path: original, ...context } = args;
        const specifier = applyAliases(original, aliases);
        if (args.kind !== 'entry-point' && isExternal(specifier, options)) return undefined;
        const fragment = (args.kind === 'url-token' && /#.*/.exec(specifier)?.[0]) || '';
        const { request, key, query } = splitQuery(specifier.replace(fragment, ''));

        const imported = { request, key: key ?? 'javaScript', importer: importerOf(args) };
        const resolve = args.kind === 'import-rule' && !key ? resolveCssImport : resolveImport;
        const result = await resolve(imported, { ...settings, memo });
        return result.file === undefined
          ? fallBack(result, args)
          : resolveFile(build, result, query + fragment, context);
      });
      build.onLoad({ filter: /./, namespace: DISABLED }, () => ({
        contents: 'module.exports = {}',
      }));
    },
  };
}

/** `?ingredients` stays in the path, so that the application's plugin for templates does not match it. */
function loadIngredients(build: PluginBuild, settings: Settings): void {
  build.onResolve({ filter: INGREDIENTS_QUERY }, async ({ path: specifier, ...context }) => {
    const template = withoutIngredientsQuery(specifier);
    const resolved = template && (await build.resolve(template, context));
    if (!resolved) return undefined;
    const { errors, path: file } = resolved;
    // esbuild reports a missing file itself, and watches for it.
    if (errors.length > 0) return undefined;
    return { path: `${file}?ingredients` };
  });
  build.onLoad({ filter: /\?ingredients$/ }, async (args) => {
    const template = withoutIngredientsQuery(args.path);
    if (!template) return undefined;
    const { ingredientsModuleOf } =
      require('./ingredients-module') as typeof import('./ingredients-module');
    const { code, error, warnings, files, missingFiles } = await ingredientsModuleOf(
      template,
      settings,
    );
    return {
      contents: code,
      loader: 'js',
      resolveDir: path.dirname(template),
      errors: error ? [{ text: error.message }] : [],
      warnings: warnings.map((text) => ({ text })),
      watchFiles: [...files, ...missingFiles],
    };
  });
}

/** Has esbuild resolve the file, so that the package's `browser` and `sideEffects` apply. */
async function resolveFile(
  build: PluginBuild,
  { file, packageRoot }: ResolvedImport,
  suffix: string,
  context: Omit<OnResolveArgs, 'path'>,
): Promise<OnResolveResult> {
  // The result of `build.resolve` does not say that `browser` disables a file.
  const { platform = 'browser' } = build.initialOptions;
  const { browser } = packageRoot.manifest;
  if (platform === 'browser' && isObject(browser)) {
    const isDisabled = Object.entries(browser).some(
      ([name, value]) => value === false && path.join(packageRoot.folder, name) === file,
    );
    if (isDisabled) return { path: file, namespace: DISABLED };
  }

  // esbuild applies `browser` to a relative path, but not to an absolute one.
  const relative = `./${path.basename(file)}`;
  const resolved = await build.resolve(relative, { ...context, resolveDir: path.dirname(file) });
  // An `external` pattern that matches this made-up path was meant for the application's files.
  if (resolved.external && resolved.path === relative) return { path: file, suffix };
  return { ...resolved, suffix: resolved.suffix + suffix };
}

/**
 * Handles the imports that roux did not resolve. Any result, even one with only `watchDirs`, stops
 * esbuild from calling later plugins. So they are tried first, through `build.resolve`.
 */
function createFallback(
  build: PluginBuild,
): (result: UnresolvedImport, args: OnResolveArgs) => Promise<OnResolveResult | undefined> {
  // `build.resolve` calls this plugin again.
  const pending = new Set<string>();
  return async ({ error, fallbackPackage, watchPaths }, { path: specifier, ...context }) => {
    const watchDirs = watchPaths && [watchPaths.folder];
    const failure = error && { watchDirs, errors: [{ text: error.message, detail: error }] };
    if (error ? !fallbackPackage : !watchDirs) return failure;

    const key = `${context.importer}\0${specifier}`;
    if (pending.has(key)) return undefined;
    pending.add(key);
    const { errors } = await build.resolve(specifier, context).finally(() => pending.delete(key));
    if (errors.length === 0) return undefined;
    // esbuild reports "Could not resolve" again by itself, and then with the position.
    const pluginErrors = errors.filter(({ text }) => !text.startsWith('Could not resolve'));
    return failure ?? { watchDirs, errors: pluginErrors };
  };
}

function importerOf({ importer, resolveDir }: OnResolveArgs): string | undefined {
  return path.isAbsolute(importer) ? importer : resolveDir || undefined;
}

/** In esbuild, the longest alias wins. */
function aliasesOf({ alias = {} }: BuildOptions): Alias[] {
  return Object.entries(alias)
    .sort(([a], [b]) => b.length - a.length)
    .map(([find, replacement]) => ({ find, replacement }));
}

function isExternal(specifier: string, { external = [], packages }: BuildOptions): boolean {
  const matches = (pattern: string): boolean => {
    const [before = '', after] = pattern.split('*');
    if (after === undefined) return hasPrefix(specifier, pattern);
    return specifier.startsWith(before) && specifier.slice(before.length).endsWith(after);
  };
  return packages === 'external' || external.some(matches);
}
