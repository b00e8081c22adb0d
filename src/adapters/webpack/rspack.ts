// Rspack's resolver is native and takes no plugins, so the request is rewritten on its way there.

import memoize from 'lodash/memoize';
import type { Compiler, ResolveData, ResolveOptions } from 'webpack';
import { SCRIPT_EXTENSIONS, STYLE_EXTENSIONS } from '../../core/model/languages';
import type { Settings } from '../../core/resolution/config';
import { splitQuery } from '../../core/resolution/specifier';
import { applyAliases, type Alias } from '../aliases';
import { resolveImport, resolveCssImport } from '../../core/resolution/resolve-import';
import { aroundResolver } from './loaders';
import { escapePath, importerOf } from './paths';
import { isRedirect, mayRedirect, ruleOptionsFor } from './redirects';

export function teachRspack(compiler: Compiler, settings: Settings): void {
  translateImports(compiler, settings);
  translateStyleImports(compiler, 'sass', settings);
  translateStyleImports(compiler, 'css', settings);
}

function translateImports(compiler: Compiler, settings: Settings): void {
  // Rspack asks about an import again only once its importer has changed.
  const waitingImporters = new Set<string>();
  compiler.hooks.watchRun.tap('roux', () => {
    compiler.modifiedFiles = new Set([...(compiler.modifiedFiles ?? []), ...waitingImporters]);
    waitingImporters.clear();
  });

  compiler.hooks.compilation.tap('roux', (compilation, { normalModuleFactory }) => {
    const resolutionIn = memoize((importer?: string) => resolutionFor(compiler, importer));
    const resolveWithoutRoux = (
      data: ResolveData,
      rules: ResolveOptions[],
    ): Promise<string | undefined> =>
      new Promise((resolve) => {
        const options = Object.assign({ dependencyType: 'esm' }, ...rules) as ResolveOptions;
        const resolver = normalModuleFactory.getResolver('normal', options);
        const request = data.request.slice(data.request.lastIndexOf('!') + 1);
        resolver.resolve({}, data.context, request, {}, (_error, file) =>
          resolve(file || undefined),
        );
      });

    // Externals have been taken out by now.
    normalModuleFactory.hooks.resolve.tapPromise('roux', async (data) => {
      const importer = importerOf(data.contextInfo.issuer, data.context);
      const { rules, aliases, hasRedirects } = resolutionIn(importer);
      const loaders = data.request.slice(0, data.request.lastIndexOf('!') + 1);
      const specifier = applyAliases(data.request.slice(loaders.length), aliases);
      const { request, key = 'javaScript', query } = splitQuery(specifier);

      const wanted = { request, key, importer };
      const outcome = await resolveImport(wanted, settings);
      if ((outcome.file ?? outcome.error) && hasRedirects) {
        const file = await resolveWithoutRoux(data, rules);
        if (file && isRedirect(file, wanted, outcome)) return;
      }
      if (outcome.file !== undefined) {
        // A style sheet's `@import "ui/button"` must not get the script.
        if (
          endsIn(STYLE_EXTENSIONS, importer) &&
          endsIn(SCRIPT_EXTENSIONS, outcome.file) &&
          !endsIn(SCRIPT_EXTENSIONS, request)
        )
          return;
        data.request = loaders + escapePath(outcome.file) + query;
        return;
      }
      const { error, fallbackPackage, watchPaths } = outcome;
      if (!error && !watchPaths) return;
      const isResolved = (!error || fallbackPackage) && (await resolveWithoutRoux(data, rules));
      if (isResolved) return;
      compilation.missingDependencies.addAll(watchPaths?.files ?? []);
      if (importer) waitingImporters.add(importer);
      // Rspack shows the stack in place of the message.
      if (error) throw Object.assign(error, { stack: error.message });
    });
  });
}

function translateStyleImports(
  compiler: Compiler,
  language: 'sass' | 'css',
  settings: Settings,
): void {
  const find = language === 'css' ? resolveCssImport : resolveImport;
  aroundResolver(compiler, language, (resolve, context) => async (folder, url) => {
    const { aliases, hasRedirects } = resolutionFor(compiler, context.resourcePath);
    const wanted = { request: applyAliases(url, aliases), key: 'sass', importer: folder };
    const outcome = await find(wanted, settings);
    if ((outcome.file ?? outcome.error) && hasRedirects) {
      const file = await resolve(folder, url).catch(() => undefined);
      if (file && isRedirect(file, wanted, outcome)) return file;
    }
    if (outcome.file !== undefined) return resolve(folder, escapePath(outcome.file));
    const { error, fallbackPackage, watchPaths } = outcome;
    for (const file of watchPaths?.files ?? []) context.addMissingDependency(file);
    if (error && !fallbackPackage) throw error;
    return resolve(folder, url).catch((failure: unknown) => {
      throw error ?? failure;
    });
  });
}

/** How the application has Rspack resolve the imports of one file. */
function resolutionFor(
  compiler: Compiler,
  importer: string | undefined,
): { rules: ResolveOptions[]; aliases: Alias[]; hasRedirects: boolean } {
  const rules = ruleOptionsFor(compiler, importer);
  const options = [compiler.options.resolve, ...rules];
  return { rules, aliases: aliasesOf(options), hasRedirects: options.some(mayRedirect) };
}

/** An alias of `false` leaves a module out, which is Rspack's to do. */
function aliasesOf(options: ResolveOptions[]): Alias[] {
  const merged = Object.assign({}, ...options.map(({ alias }) => alias)) as object;
  return Object.entries(merged).map(([name, targets]) => ({
    find: name.endsWith('$') ? new RegExp(`^${name.slice(0, -1).replace(/\W/g, '\\$&')}$`) : name,
    replacement: [targets as string | string[] | false].flat()[0] || '.',
  }));
}

function endsIn(extensions: readonly string[], file = ''): boolean {
  return extensions.some((extension) => file.endsWith(extension));
}
