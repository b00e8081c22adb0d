// Rspack's resolver is native and takes no plugins, so the request is rewritten on its way there.

import type { Compiler, ResolveData } from 'webpack';
import { SCRIPT_EXTENSIONS, STYLE_EXTENSIONS } from '../../model/languages';
import type { Settings } from '../../resolution/config';
import { splitQuery } from '../../resolution/request-syntax';
import { applyAliases, type Alias } from '../aliases';
import { outcomeOf, outcomeOfCssImport } from '../requests';
import { aroundResolver } from './loaders';
import { escapePath, importerOf } from './paths';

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
    const aliases = aliasesOf(compiler);
    const resolves = ({ context, request }: ResolveData): Promise<boolean> =>
      new Promise((resolve) => {
        const resolver = normalModuleFactory.getResolver('normal', { dependencyType: 'esm' });
        resolver.resolve({}, context, request, {}, (_error, file) => resolve(!!file));
      });

    // Externals have been taken out by now.
    normalModuleFactory.hooks.resolve.tapPromise('roux', async (data) => {
      const loaders = data.request.slice(0, data.request.lastIndexOf('!') + 1);
      const specifier = applyAliases(data.request.slice(loaders.length), aliases);
      const { request, key = 'javaScript', query } = splitQuery(specifier);
      const importer = importerOf(data.contextInfo.issuer, data.context);

      const outcome = await outcomeOf({ request, key, importer }, settings);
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
      const { error, openHome, awaited } = outcome;
      if (!error && !awaited) return;
      const isResolved = (!error || openHome) && (await resolves(data));
      if (isResolved) return;
      compilation.missingDependencies.addAll(awaited?.files ?? []);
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
  const find = language === 'css' ? outcomeOfCssImport : outcomeOf;
  aroundResolver(compiler, language, (resolve, context) => async (folder, url) => {
    const request = applyAliases(url, aliasesOf(compiler));
    const outcome = await find({ request, key: 'sass', importer: folder }, settings);
    if (outcome.file !== undefined) return resolve(folder, escapePath(outcome.file));
    const { error, openHome, awaited } = outcome;
    for (const file of awaited?.files ?? []) context.addMissingDependency(file);
    if (error && !openHome) throw error;
    return resolve(folder, url).catch((failure: unknown) => {
      throw error ?? failure;
    });
  });
}

/** An alias of `false` leaves a module out, which is Rspack's to do. */
function aliasesOf({ options }: Compiler): Alias[] {
  return Object.entries(options.resolve.alias || {}).map(([name, targets]) => ({
    find: name.endsWith('$') ? new RegExp(`^${name.slice(0, -1).replace(/\W/g, '\\$&')}$`) : name,
    replacement: [targets as string | string[] | false].flat()[0] || '.',
  }));
}

function endsIn(extensions: readonly string[], file = ''): boolean {
  return extensions.some((extension) => file.endsWith(extension));
}
