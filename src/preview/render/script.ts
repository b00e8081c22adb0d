import path from 'node:path';
import type { BuildFailure, Loader, Plugin } from 'esbuild';
import { rouxPlugin } from '../../adapters/esbuild';
import { amdScope } from '../../adapters/modules/amd';
import { withoutImporter } from '../../core/resolution/resolve-import';
import { readText } from '../../fs/text';
import { scanJavaScript } from '../../languages/javascript/scan';
import { ScanError } from '../../languages/reference';
import type { Project } from './project';
import { RenderError } from './failure';
import type { Track } from './outputs';
import { loadEsbuild } from './peers';
import type { SharedFiles } from './published';
import { linkerFrom, UrlRewriter } from './styles/css-urls';
import type { Compiled, Styles } from './styles/styles';
import { ROOT_MARK } from './urls';

const AMD_RUNTIME = 'roux:amd';

const MEDIA_LOADERS = Object.fromEntries(
  ['.avif', '.gif', '.jpeg', '.jpg', '.png', '.svg', '.webp', '.woff2'].map(
    (each): [string, Loader] => [each, 'dataurl'],
  ),
);

export interface Script {
  file: string;
  /** The name that it is served under. */
  name: string;
  /** The URL of the catalog's root, from the script's own. */
  root: string;
}

export interface Bundling {
  /** Where each script leaves its exports, if anywhere. */
  globalName: string | undefined;
  project: Project;
  styles: Styles;
  shared: SharedFiles;
  track: Track;
}

/** Bundles each script by itself, in one call to esbuild. It fails as a whole. */
export async function bundleScripts(
  scripts: readonly Script[],
  bundling: Bundling,
): Promise<Compiled[]> {
  const { globalName, project } = bundling;
  const urls = new UrlRewriter(project, bundling.track);
  const { outputFiles } = await loadEsbuild(project)
    .build({
      absWorkingDir: project.folder,
      entryPoints: scripts.map(({ file }, index) => ({ in: file, out: `roux.${index}` })),
      // Nothing is written. This sets the folder that a map's sources start from.
      outdir: '.',
      write: false,
      bundle: true,
      format: 'iife',
      globalName,
      sourcemap: 'external',
      loader: MEDIA_LOADERS,
      logLevel: 'silent',
      plugins: [sourcesPlugin(bundling, urls), rouxPlugin(project.config)],
    })
    .catch((error: unknown) => Promise.reject(toFailure(error, scripts[0]!.file, project)));

  for (const [name, asset] of urls.files) bundling.shared.set(name, asset);
  const outputs = new Map(outputFiles.map((each) => [path.basename(each.path), each]));
  return scripts.map(({ name, root }, index) => {
    const [code, map, css] = ['js', 'js.map', 'css'].map(
      (ending) => outputs.get(`roux.${index}.${ending}`)?.text,
    );
    const styling = css ? stylingCode(css, root) : '';
    return { code: `${code}${styling}//# sourceMappingURL=${name}.map\n`, map: map! };
  });
}

/** The URLs in a `<style>` start from the page, and a script may be shared by pages of any depth. */
function stylingCode(css: string, root: string): string {
  const rootUrl = `new URL(${JSON.stringify(root)}, document.currentScript.src).href`;
  const quoted = `${rootUrl}.replace(/['()]/g, '\\\\$&')`;
  const text =
    JSON.stringify(css) + (css.includes(ROOT_MARK) ? `.split('${ROOT_MARK}').join(${quoted})` : '');
  return `document.head.appendChild(document.createElement('style')).textContent = ${text};\n`;
}

function sourcesPlugin({ styles, track }: Bundling, urls: UrlRewriter): Plugin {
  return {
    name: 'roux-preview',
    setup(build) {
      build.onResolve({ filter: /^roux:amd$/ }, () => ({ path: 'amd', namespace: 'roux' }));
      build.onLoad({ filter: /^amd$/, namespace: 'roux' }, () => ({
        contents: `module.exports = ${amdScope.toString()}`,
      }));
      build.onResolve({ filter: /./ }, ({ kind, path: url, importer }) => {
        if (url.startsWith(ROOT_MARK)) return { external: true };
        if (kind !== 'url-token') return undefined;
        return {
          path: urls.rewriteUrl(url, { writers: [importer], entries: [] }, linkerFrom(undefined)),
          external: true,
        };
      });

      build.onLoad({ filter: /./, namespace: 'file' }, async ({ path: file }) => {
        track(file);
        if (/\.s[ac]ss$/.test(file))
          return { contents: (await styles.compile(file, undefined, track)).code, loader: 'css' };
        return /\.jsx?$/.test(file)
          ? { contents: withoutAmd(readText(file)), loader: 'jsx' }
          : undefined;
      });
    },
  };
}

/** Makes an AMD file CommonJS, with every line where it was. */
function withoutAmd(source: string): string {
  if (!/\bdefine\s*\(|\brequire\s*\(\s*\[/.test(source)) return source;
  try {
    const { format, references } = scanJavaScript(source);
    if (format !== 'amd') return source;
    const requests = new Set(
      references.filter(({ isRequire }) => isRequire).map(({ request }) => JSON.stringify(request)),
    );
    const cases = [...requests]
      .map((request) => `case ${request}: return require(${request});`)
      .join(' ');
    const load = `(request) => { switch (request) { ${cases} } throw new Error('Not bundled: ' + request); }`;
    return `(function (define, require) {${source}\n}).apply(globalThis, require('${AMD_RUNTIME}')(module, ${load}));`;
  } catch (error) {
    // esbuild meets the same fault, and places it.
    if (error instanceof ScanError) return source;
    throw error;
  }
}

function toFailure(error: unknown, entry: string, { folder }: Project): RenderError {
  const [first] = (error as Partial<BuildFailure>).errors ?? [];
  if (first?.detail instanceof RenderError) return first.detail;
  if (!first?.location) return RenderError.of(error, entry);

  const { line, column, lineText } = first.location;
  const file = path.resolve(folder, first.location.file);
  // What an AMD file asks for is loaded by its wrapper, on a line that the file does not have.
  const asked =
    lineText.startsWith('}).apply(') &&
    lineText.slice(column + 1, column + first.location.length - 1);
  const reference = asked
    ? scanJavaScript(readText(file)).references.find(({ request }) => request === asked)
    : undefined;
  return new RenderError(
    withoutImporter(first.text),
    file,
    reference ?? { line, column: column + 1 },
    error,
  );
}
