import path from 'node:path';
import type {
  BuildOptions,
  Message,
  OnResolveArgs,
  OnResolveResult,
  Plugin,
  PluginBuild,
} from 'esbuild';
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
      const errorsElsewhere = elsewhereAsker(build);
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
        const watchDirs = awaited && [awaited.folder];
        if (error) return { watchDirs, errors: [{ text: error.message, detail: error }] };
        // Any answer, even one without a path, keeps later plugins from being asked.
        const errors = watchDirs ? await errorsElsewhere(args) : [];
        // With no error of ours, esbuild words its own, with the place.
        return errors.length > 0
          ? {
              watchDirs,
              errors: errors.filter(({ text }) => !text.startsWith('Could not resolve')),
            }
          : undefined;
      });
    },
  };
}

/** Asks the other plugins and esbuild itself about an import. The question comes back to us too. */
function elsewhereAsker(build: PluginBuild): (args: OnResolveArgs) => Promise<Message[]> {
  const underWay = new Set<string>();
  return async ({ path: specifier, ...args }) => {
    const question = `${args.importer}\0${specifier}`;
    if (underWay.has(question)) return [];
    underWay.add(question);
    return (await build.resolve(specifier, args).finally(() => underWay.delete(question))).errors;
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
