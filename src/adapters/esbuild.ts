import path from 'node:path';
import type { BuildOptions, OnResolveArgs, OnResolveResult, Plugin } from 'esbuild';
import { Memo } from '../io/memo';
import { toSettings, type Config } from '../resolution/config';
import { splitQuery } from '../resolution/request-syntax';
import { outcomeOf } from './requests';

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
      const options = build.initialOptions;
      let memo: Memo;
      build.onStart(() => void (memo = new Memo()));
      build.onResolve({ filter: /^[^./]/ }, async (args): Promise<OnResolveResult | undefined> => {
        // esbuild applies its aliases and externals after its plugins, so they are applied here.
        const specifier = applyAlias(args.path, options);
        if (args.kind !== 'entry-point' && isExternal(specifier, options)) return undefined;
        const { request, key, query } = splitQuery(specifier);
        // A style sheet's `@import "ui/button"` must not get the script.
        if (args.kind === 'import-rule' && !key) return undefined;

        const wanted = { request, key: key ?? 'javaScript', importer: importerOf(args) };
        const outcome = await outcomeOf(wanted, { ...settings, memo });
        if (outcome.file !== undefined) return { path: outcome.file, suffix: query };
        const { error, awaited } = outcome;
        return {
          watchDirs: awaited && [awaited.folder],
          errors: error && [{ text: error.message, detail: error }],
        };
      });
    },
  };
}

function importerOf({ importer, resolveDir }: OnResolveArgs): string | undefined {
  return path.isAbsolute(importer) ? importer : resolveDir || undefined;
}

function isWithin(name: string, specifier: string): boolean {
  return specifier === name || specifier.startsWith(`${name}/`);
}

function applyAlias(specifier: string, { alias = {} }: BuildOptions): string {
  const [longest] = Object.keys(alias)
    .filter((name) => isWithin(name, specifier))
    .sort((a, b) => b.length - a.length);
  return longest === undefined ? specifier : alias[longest] + specifier.slice(longest.length);
}

function isExternal(specifier: string, { external = [], packages }: BuildOptions): boolean {
  const matches = (pattern: string): boolean => {
    const [before = '', after] = pattern.split('*');
    if (after === undefined) return isWithin(pattern, specifier);
    return specifier.startsWith(before) && specifier.slice(before.length).endsWith(after);
  };
  return packages === 'external' || external.some(matches);
}
