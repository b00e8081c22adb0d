import type { Plugin as EsbuildPlugin } from 'esbuild';
import type { Rolldown, UserConfig } from 'vite';
import { parseImport } from '../shared';
import type { IngredientsModules } from './ingredients';
import { isRolldownScan } from './internals';
import type { ViteResolver } from './resolver';

const EMPTY_MODULE = 'data:text/javascript,export default {}';

/**
 * Vite pre-bundles dependencies without the application's plugins, so its bundler needs one too.
 * That is Rolldown in Vite 8, and esbuild in Vite 6 and 7.
 */
export function prebundlingConfig(
  resolver: ViteResolver,
  ingredients: IngredientsModules,
  usesRolldown: boolean,
): UserConfig {
  const resolveId: Rolldown.Plugin['resolveId'] = async (specifier, importer) => {
    const resolved = await resolveDependency(resolver, specifier, importer);
    return resolved && { id: resolved.path, external: resolved.external && 'absolute' };
  };
  const load: Rolldown.Plugin['load'] = async (id) => {
    const code = await ingredients.codeForScan(id);
    return code === undefined ? code : { code, moduleType: 'js' };
  };
  const [forScan, forBundling] = [
    { name: 'roux:scan', load },
    { name: 'roux', resolveId },
  ];
  // The dependency scan calls the application's plugins, and has to see each bare import itself.
  const options: Rolldown.Plugin['options'] = (given) => {
    const unused = isRolldownScan(given) ? forBundling : forScan;
    return { ...given, plugins: [given.plugins].flat().filter((plugin) => plugin !== unused) };
  };
  const plugins = [{ name: 'roux:options', options }, forScan, forBundling];
  const setup: EsbuildPlugin['setup'] = (build) => {
    // The dependency scan writes nothing.
    if (build.initialOptions.write === false) {
      build.onLoad({ filter: /./ }, async ({ path }) => {
        const contents = await ingredients.codeForScan(path);
        return contents === undefined ? contents : { contents, loader: 'js' };
      });
    } else {
      build.onResolve({ filter: /^[^./].*\// }, ({ path, importer, kind }) =>
        kind === 'entry-point' ? undefined : resolveDependency(resolver, path, importer),
      );
    }
  };
  // One pre-bundled ingredient may import another. By default Rolldown then adds exports to that one's
  // file, and since Vite's `fileHash` covers only its imports, a browser keeps its stale copy.
  const preserveEntrySignatures = 'strict';
  return usesRolldown
    ? { optimizeDeps: { rolldownOptions: { preserveEntrySignatures, plugins } } }
    : { optimizeDeps: { esbuildOptions: { plugins: [{ name: 'roux', setup }] } } };
}

/** Only scripts and JSON are bundled. Any other file is external, for the dev server to load. */
async function resolveDependency(
  resolver: ViteResolver,
  specifier: string,
  importer: string | undefined,
): Promise<{ path: string; external: boolean } | undefined> {
  const imported = parseImport(specifier, importer);
  const result = await resolver.resolveImport(imported);
  if (result.file === undefined) {
    if (result.error && !result.fallbackPackage) throw result.error;
    return undefined;
  }
  const file = resolver.browserFileOf(result);
  const path = file ? file + imported.query : EMPTY_MODULE;
  return { path, external: !/\.(?:[cm]?[jt]sx?|json)$/.test(path) };
}
