// Rspack's resolver takes no plugins, so roux rewrites a request before the resolver sees it.
// https://github.com/web-infra-dev/rspack/issues/7620

import escapeRegExp from 'lodash/escapeRegExp';
import memoize from 'lodash/memoize';
import type { Compiler, ResolveOptions, RuleSetCondition, RuleSetRule } from 'webpack';
import { hasExtension } from '../../core/model/languages';
import type { Settings } from '../../core/resolution/config';
import { resolveCssImport, resolveImport, type Import } from '../../core/resolution/resolve-import';
import { splitQuery } from '../../core/resolution/specifier';
import { applyAliases, type Alias } from '../shared';
import {
  escapePath,
  importerOf,
  isLeftToBundler,
  mayOverride,
  withoutStack,
  wrapStyleResolver,
} from './shared';

export function hookRspack(compiler: Compiler, settings: Settings): void {
  hookModuleImports(compiler, settings);
  hookStyleImports(compiler, 'sass', settings);
  hookStyleImports(compiler, 'css', settings);
}

function hookModuleImports(compiler: Compiler, settings: Settings): void {
  // Rspack retries a failed import only if its importer has changed, and a `resolve` hook has no
  // public API to ask for a retry. So the importer is added to the modified files.
  const failedImporters = new Set<string>();
  compiler.hooks.watchRun.tap('roux', () => {
    compiler.modifiedFiles = new Set([...(compiler.modifiedFiles ?? []), ...failedImporters]);
    failedImporters.clear();
  });

  compiler.hooks.compilation.tap('roux', (compilation, { normalModuleFactory }) => {
    const optionsFor = memoize((importer?: string) => resolveOptionsFor(compiler, importer));

    // This hook is not called for externals.
    normalModuleFactory.hooks.resolve.tapPromise('roux', async (data) => {
      const importer = importerOf(data.context, data.contextInfo.issuer);
      const { fromRules, aliases, hasOverrides } = optionsFor(importer);
      const loaders = data.request.slice(0, data.request.lastIndexOf('!') + 1);
      const specifier = data.request.slice(loaders.length);
      const resolveWithoutRoux = (): Promise<string | false | undefined> =>
        new Promise((settle) => {
          const options = Object.assign({ dependencyType: 'esm' }, ...fromRules) as ResolveOptions;
          const resolver = normalModuleFactory.getResolver('normal', options);
          resolver.resolve({}, data.context, specifier, {}, (_error, file) => settle(file));
        });

      const { request, key = 'javaScript', query } = splitQuery(applyAliases(specifier, aliases));
      const imported = { request, key, importer };
      const result = await resolveImport(imported, settings);
      const isLeft = await isLeftToBundler(imported, result, hasOverrides, resolveWithoutRoux);
      if (result.file !== undefined) {
        if (isLeft || isScriptForStyleSheet(result.file, imported)) return;
        data.request = loaders + escapePath(result.file) + query;
        return;
      }
      const { error, watchPaths } = result;
      if (isLeft && (!watchPaths || (await resolveWithoutRoux()))) return;
      compilation.missingDependencies.addAll(watchPaths?.files ?? []);
      if (importer) failedImporters.add(importer);
      if (error) throw withoutStack(error);
    });
  });
}

/** A style sheet's `@import "ui/button"` must not get the ingredient's script. */
function isScriptForStyleSheet(file: string, { request, importer = '' }: Import): boolean {
  const isScript = (name: string): boolean => hasExtension(name, 'javaScript');
  return hasExtension(importer, 'sass') && isScript(file) && !isScript(request);
}

function hookStyleImports(compiler: Compiler, language: 'sass' | 'css', settings: Settings): void {
  const resolveStyles = language === 'css' ? resolveCssImport : resolveImport;
  wrapStyleResolver(compiler, language, async (resolve, context, folder, url) => {
    const { aliases, hasOverrides } = resolveOptionsFor(compiler, context.resourcePath);
    const imported = { request: applyAliases(url, aliases), key: 'sass', importer: folder };
    const result = await resolveStyles(imported, settings);
    const missing = result.file === undefined ? result.watchPaths?.files : undefined;
    for (const file of missing ?? []) context.addMissingDependency(file);
    const resolveWithoutRoux = (): Promise<string | false> =>
      resolve(folder, url).catch(() => false);
    if (await isLeftToBundler(imported, result, hasOverrides, resolveWithoutRoux))
      return resolve(folder, url);
    if (result.file === undefined) throw result.error!;
    return resolve(folder, escapePath(result.file));
  });
}

/** The application's `resolve` options for the imports of one file. */
function resolveOptionsFor(
  { options }: Compiler,
  importer?: string,
): { fromRules: ResolveOptions[]; aliases: Alias[]; hasOverrides: boolean } {
  const fromRules = importer === undefined ? [] : ruleOptionsFor(importer, options.module.rules);
  const all = [options.resolve, ...fromRules];
  return { fromRules, aliases: aliasesOf(all), hasOverrides: all.some(mayOverride) };
}

/** An alias to `false` becomes `.`, which is not an ingredient path, so Rspack handles it. */
function aliasesOf(options: ResolveOptions[]): Alias[] {
  const merged = Object.assign({}, ...options.map(({ alias }) => alias)) as object;
  return Object.entries(merged).map(([name, targets]) => ({
    find: name.endsWith('$') ? new RegExp(`^${escapeRegExp(name.slice(0, -1))}$`) : name,
    replacement: [targets as string | string[] | false].flat()[0] || '.',
  }));
}

/**
 * The `resolve` options of the rules that match a file, which Rspack does not pass to plugins. A
 * rule that tests more than the file's path, such as its `issuer`, is skipped.
 */
function ruleOptionsFor(file: string, rules: unknown[] = [], limit?: number): ResolveOptions[] {
  const isMatch = (rule: RuleSetRule): boolean =>
    [rule.test, rule.include, rule.resource].every((each) => !each || matches(each, file)) &&
    !(rule.exclude && matches(rule.exclude, file)) &&
    !(rule.issuer ?? rule.resourceQuery ?? rule.dependency ?? rule.issuerLayer);
  return (rules.filter((rule) => rule && typeof rule === 'object') as RuleSetRule[])
    .filter(isMatch)
    .slice(0, limit)
    .flatMap((rule) => [
      ...(rule.resolve ? [rule.resolve] : []),
      ...ruleOptionsFor(file, rule.rules),
      ...ruleOptionsFor(file, rule.oneOf, 1),
    ]);
}

/** https://rspack.rs/config/module-rules#condition */
function matches(condition: RuleSetCondition, file: string): boolean {
  if (typeof condition === 'string') return file.startsWith(condition);
  if (typeof condition === 'function') return condition(file);
  if (Array.isArray(condition)) return condition.some((each) => matches(each, file));
  if ('source' in condition) return file.search(condition) !== -1;
  const { and = [], or, not } = condition;
  return (
    matches(or ?? '', file) && and.every((it) => matches(it, file)) && !(not && matches(not, file))
  );
}
