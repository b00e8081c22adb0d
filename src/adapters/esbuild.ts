import path from 'node:path';
import type {
  BuildOptions,
  OnResolveArgs,
  OnResolveResult,
  Plugin,
  PluginBuild,
  ResolveOptions,
  ResolveResult,
} from 'esbuild';
import { Memo } from '../fs/memo';
import { isObject } from '../core/model/arguments';
import { toSettings, type Config } from '../core/resolution/config';
import { splitQuery } from '../core/resolution/specifier';
import { applyAliases, isWithin, type Alias } from './aliases';
import {
  resolveImport,
  resolveCssImport,
  type ResolvedImport,
} from '../core/resolution/resolve-import';

const LEFT_OUT = 'roux-disabled';

/**
 * Lets esbuild import ingredient paths.
 *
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
      const askElsewhere = elsewhereAsker(build);
      // An old esbuild may start to resolve before `onStart` has run.
      let [memo, aliases] = [new Memo(), aliasesOf(options)];
      build.onStart(() => void ([memo, aliases] = [new Memo(), aliasesOf(options)]));

      build.onResolve({ filter: /^[^./]/ }, async (args): Promise<OnResolveResult | undefined> => {
        // esbuild applies its aliases and externals after its plugins, so they are applied here.
        const { path: written, ...context } = args;
        const specifier = applyAliases(written, aliases);
        if (args.kind !== 'entry-point' && isExternal(specifier, options)) return undefined;
        const fragment = (args.kind === 'url-token' && /#.*/.exec(specifier)?.[0]) || '';
        const { request, key, query } = splitQuery(specifier.replace(fragment, ''));

        const wanted = { request, key: key ?? 'javaScript', importer: importerOf(args) };
        const find = args.kind === 'import-rule' && !key ? resolveCssImport : resolveImport;
        const outcome = await find(wanted, { ...settings, memo });
        if (outcome.file !== undefined) return handOver(build, outcome, query + fragment, context);

        const { error, fallbackPackage, watchPaths } = outcome;
        const watchDirs = watchPaths && [watchPaths.folder];
        const ours = error && { watchDirs, errors: [{ text: error.message, detail: error }] };
        if (error ? !fallbackPackage : !watchDirs) return ours;
        // Any answer, even one without a path, keeps later plugins from being asked.
        const errors = (await askElsewhere(args))?.errors ?? [];
        if (errors.length === 0) return undefined;
        // With no error of ours, esbuild words its own, with the place.
        const theirs = errors.filter(({ text }) => !text.startsWith('Could not resolve'));
        return ours ?? { watchDirs, errors: theirs };
      });
      build.onLoad({ filter: /./, namespace: LEFT_OUT }, () => ({
        contents: 'module.exports = {}',
      }));
    },
  };
}

/** By a relative request, since esbuild applies `browser` to no absolute one. */
async function handOver(
  build: PluginBuild,
  { file, packageRoot }: ResolvedImport,
  query: string,
  context: ResolveOptions,
): Promise<OnResolveResult> {
  // `build.resolve` drops the mark of a file that `browser` turns off.
  const { platform = 'browser' } = build.initialOptions;
  const { browser } = packageRoot.manifest;
  if (platform === 'browser' && isObject(browser)) {
    const isOff = Object.entries(browser).some(
      ([name, value]) => value === false && path.join(packageRoot.folder, name) === file,
    );
    if (isOff) return { path: file, namespace: LEFT_OUT };
  }

  const request = `./${path.basename(file)}`;
  const resolved = await build.resolve(request, { ...context, resolveDir: path.dirname(file) });
  // A pattern in `external` that is meant for the application's own files.
  if (resolved.external && resolved.path === request) return { path: file, suffix: query };
  return { ...resolved, suffix: resolved.suffix + query };
}

/** Asks the other plugins and esbuild itself about an import. The question comes back to us too. */
function elsewhereAsker(
  build: PluginBuild,
): (args: OnResolveArgs) => Promise<ResolveResult | undefined> {
  const underWay = new Set<string>();
  return async ({ path: specifier, ...args }) => {
    const question = `${args.importer}\0${specifier}`;
    if (underWay.has(question)) return undefined;
    underWay.add(question);
    return build.resolve(specifier, args).finally(() => underWay.delete(question));
  };
}

function importerOf({ importer, resolveDir }: OnResolveArgs): string | undefined {
  return path.isAbsolute(importer) ? importer : resolveDir || undefined;
}

/** The longest name wins. */
function aliasesOf({ alias = {} }: BuildOptions): Alias[] {
  return Object.entries(alias)
    .sort(([a], [b]) => b.length - a.length)
    .map(([find, replacement]) => ({ find, replacement }));
}

function isExternal(specifier: string, { external = [], packages }: BuildOptions): boolean {
  const matches = (pattern: string): boolean => {
    const [before = '', after] = pattern.split('*');
    if (after === undefined) return isWithin(pattern, specifier);
    return specifier.startsWith(before) && specifier.slice(before.length).endsWith(after);
  };
  return packages === 'external' || external.some(matches);
}
