// Vite calls no plugin for Sass's `@use` and `@import`, so they go through a Sass importer.

import { fileURLToPath, pathToFileURL } from 'node:url';
import type { ResolvedConfig, UserConfig } from 'vite';
import { runAsync } from '../../async/task';
import { fileOfUrl, settingsFor, type WatchPaths } from '../../core/resolution/resolve-import';
import type { SassLoad } from '../../languages/sass/importer';
import { applyAliases } from '../shared';
import type { ViteResolver } from './resolver';

type Watch = (paths: WatchPaths) => void;

/**
 * Only Vite's own importer rebases `url(assets/x.svg)`, so that one has to load the file. roux's
 * importer returns a one-line module that forwards to a `roux-file:` URL, which an alias turns into
 * a `file:` URL for Vite's importer. Any of the application's file importers would take a `file:`
 * URL first.
 */
export function sassConfig(resolver: ViteResolver, watch: Watch): UserConfig {
  const importer = {
    async canonicalize(url: string, context: { containingUrl: URL | null; fromImport: boolean }) {
      const { containingUrl, fromImport } = context;
      const load = { url, importer: fileOfUrl(containingUrl), fromImport };
      const file = await resolveSass(load, resolver, watch);
      const rule = fromImport ? 'import' : 'forward';
      return file ? new URL(`?${rule}`, pathToFileURL(resolver.realPath(file))) : null;
    },
    load(url: URL) {
      const contents = `@${url.search.slice(1)} "${rebasedSassUrl(fileURLToPath(url))}";`;
      return { contents, syntax: 'scss' as const };
    },
  };
  const options = (): object => ({ importers: [importer] });
  return {
    css: { preprocessorOptions: { scss: options(), sass: options() } },
    resolve: { alias: { 'roux-file:': 'file:' } },
  };
}

/** The URL by which Vite's own importer loads a file. */
export function rebasedSassUrl(file: string): string {
  return `roux-${pathToFileURL(file).href}`;
}

async function resolveSass(
  load: SassLoad,
  resolver: ViteResolver,
  watch: Watch,
): Promise<string | undefined> {
  // An application without Sass does not need to load these.
  const { exportedSheet, resolveInPantry, resolveInSearchPaths } =
    require('../../languages/sass/importer') as typeof import('../../languages/sass/importer');
  const { isPackageUrl, pathOfUrl } =
    require('../../languages/sass/resolve') as typeof import('../../languages/sass/resolve');
  const { url, importer } = load;
  const settings = settingsFor(importer, resolver.settingsFor(pathOfUrl(url)));
  const declared = await runAsync(resolveInSearchPaths(load, settings));
  if (declared) return declared.file;
  if (isPackageUrl(url)) {
    return (await runAsync(resolveInPantry(load, { ...settings, preserveSymlinks: true }))).file;
  }
  const request = applyAliases(pathOfUrl(url), resolver.aliases);
  const result = await resolver.resolveImport({ request, key: 'sass', importer });
  if (result.file !== undefined) return result.file;
  const exported = result.fallbackPackage && exportedSheet(result.fallbackPackage, request);
  if (exported) return exported;
  if (result.watchPaths) watch(result.watchPaths);
  if (result.error) throw result.error;
  return undefined;
}

/** Sass's `NodePackageImporter` does not follow symlinks, so it has to come after roux's importer. */
export function putPackageImporterLast({ css }: ResolvedConfig): void {
  const rank = (importer: object): number =>
    'canonicalize' in importer || 'findFileUrl' in importer ? 0 : 1;
  for (const syntax of ['scss', 'sass'] as const) {
    const options = css.preprocessorOptions?.[syntax] as { importers?: object[] } | undefined;
    options?.importers?.sort((a, b) => rank(a) - rank(b));
  }
}
