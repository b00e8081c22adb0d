// Every use of a Vite API that is undocumented or deprecated, with the reason for it.

import path from 'node:path';
import type { DevEnvironment, Rolldown } from 'vite';
import { splitRequest } from '../../core/model/ingredient-path';
import { parseImport } from '../shared';
import { INGREDIENT_FILE, isInstalledScript, type ViteResolver } from './resolver';

/** Whether a call of `resolveId` comes from the dependency scan. */
export function isScan(options: object): boolean {
  return 'scan' in options && !!options.scan;
}

/** Vite gives the scan a list of entries, and pre-bundling an object of them. Both get the same plugins. */
export function isRolldownScan({ input }: Rolldown.InputOptions): boolean {
  return Array.isArray(input);
}

/**
 * The id of the pre-bundled copy of a script, which the dev server needs to run CommonJS. Vite
 * pre-bundles only the bare imports that it resolves itself, and a plugin has no public API to add
 * one: https://github.com/vitejs/vite/issues/23430
 */
export async function prebundledId(
  { depsOptimizer }: DevEnvironment,
  specifier: string,
  file: string,
): Promise<string | undefined> {
  if (!depsOptimizer) return;
  if (!depsOptimizer.registerMissingImport || !depsOptimizer.getOptimizedDepId) {
    throw new Error(
      `roux/vite cannot pre-bundle "${specifier}", because this version of Vite has changed its ` +
        'dependency optimizer. Update roux, or use Vite 8.',
    );
  }
  const { include = [], exclude = [], noDiscovery } = depsOptimizer.options;
  const { packageName } = splitRequest(specifier);
  const isExcluded = exclude.includes(specifier) || exclude.includes(packageName);
  const isDiscoverable = isInstalledScript(file) && !noDiscovery && !isExcluded;
  if (!isDiscoverable && !include.includes(specifier)) return;

  await depsOptimizer.scanProcessing;
  const src = file.replaceAll(path.sep, '/');
  const { optimized, discovered } = depsOptimizer.metadata;
  const known = optimized[specifier] ?? discovered[specifier];
  if (known?.src === src) return depsOptimizer.getOptimizedDepId(known);
  if (!isDiscoverable) return;
  // A second copy of a pantry needs a name of its own.
  const name = known ? src.slice(src.indexOf('node_modules')) : specifier;
  return depsOptimizer.getOptimizedDepId(depsOptimizer.registerMissingImport(name, src));
}

/** Waits until the scripts that have just been discovered are pre-bundled. */
export async function prebundlingDone({ depsOptimizer }: DevEnvironment): Promise<void> {
  const discovered = Object.values(depsOptimizer?.metadata.discovered ?? {});
  await Promise.allSettled(discovered.flatMap(({ processing }) => processing ?? []));
}

// Vite resolves `optimizeDeps.include` and CSS with aliases, but without plugins. The two functions
// below add their aliases to the resolved config, which is too late to affect imports in scripts.

/** Gives each ingredient path in `optimizeDeps.include` a plain alias to its file. */
export async function aliasIncludedDeps(resolver: ViteResolver): Promise<void> {
  const { config } = resolver;
  for (const specifier of config.optimizeDeps.include ?? []) {
    const result = await resolver.resolveImport(parseImport(specifier));
    const file = result.file !== undefined && resolver.browserFileOf(result);
    if (!file) continue;
    const escapeRegExp = require('lodash/escapeRegExp') as typeof import('lodash/escapeRegExp');
    const find = new RegExp(`^${escapeRegExp(specifier)}$`);
    config.resolve.alias.push({ find, replacement: file.replaceAll('$', () => '$$') });
  }
}

/**
 * Resolves ingredient paths in `url()` and CSS `@import`, and returns whether this Vite allows it.
 * Vite 8 deprecates `customResolver`, to be removed in 9, but has no replacement for CSS. Even a
 * `transform` hook never sees an imported style sheet.
 * https://github.com/vitejs/vite/issues/23052 and https://github.com/vitejs/vite/issues/14686
 */
export function aliasStyleUrls(resolver: ViteResolver, viteVersion = '6'): boolean {
  // Vite 6 does not tell plugins its version.
  if (parseInt(viteVersion) >= 9) return false;
  async function customResolver(
    this: Rolldown.PluginContext,
    url: string,
    importer: string | undefined,
  ): Promise<Rolldown.ResolvedId | null> {
    const file = await resolver.resolveUrl(url, importer);
    return file ? this.resolve(file, importer, { skipSelf: true }) : null;
  }
  // Vite applies the replacement before it calls the resolver. `$&` changes nothing.
  const alias = { find: INGREDIENT_FILE, replacement: '$&' };
  // Vite's type forbids an async resolver, which it does support.
  resolver.config.resolve.alias.push({ ...alias, customResolver: customResolver as never });
  return true;
}

/** Without `customResolver`, Vite would leave a broken URL in the style sheet. Fail instead. */
export async function rejectStyleUrls(
  context: Rolldown.PluginContext,
  code: string,
  id: string,
  resolver: ViteResolver,
): Promise<void> {
  if (!/\.(?:css|less|sass|scss|styl)(?:\?|$)/.test(id)) return;
  const rules = code.replace(/\/\*[^]*?\*\/|(?<!\S)\/\/.*/g, '');
  for (const [url] of rules.matchAll(/(?<=url\(['"]?|@import ['"])[^'")\s#]+/g)) {
    if (/\.s[ac]ss$/.test(url) || !(await resolver.resolveUrl(url, id))) continue;
    if (await context.resolve(url, id, { skipSelf: true }).catch(() => null)) continue;
    context.error(
      `roux/vite cannot resolve "${url}" in a style sheet after Vite 8. ` +
        'Run `roux exports` in the pantry, or use a relative path.',
    );
  }
}
