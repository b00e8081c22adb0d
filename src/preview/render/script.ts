import path from 'node:path';
import type { BuildFailure, Loader, Plugin } from 'esbuild';
import { rouxPlugin } from '../../adapters/esbuild';
import { withoutImporter } from '../../adapters/requests';
import { readText } from '../../io/text';
import { scanJavaScript } from '../../scan/javascript';
import { ScanError } from '../../scan/reference';
import type { Project } from '../project';
import { amdScope } from './amd';
import { Failure } from './failure';
import type { Track } from './outputs';
import { loadEsbuild } from './peers';
import { compileSass, type Compiled } from './styles';

const AMD_RUNTIME = 'roux:amd';

const MEDIA_LOADERS = Object.fromEntries(
  ['.avif', '.gif', '.jpeg', '.jpg', '.png', '.svg', '.webp', '.woff2'].map(
    (each): [string, Loader] => [each, 'dataurl'],
  ),
);

export async function bundleScript(
  file: string,
  globalName: string | undefined,
  project: Project,
  track: Track,
): Promise<Compiled> {
  const { outputFiles } = await loadEsbuild(project)
    .build({
      absWorkingDir: project.folder,
      entryPoints: [file],
      // Nothing is written. This sets the map's name, and the folder that its sources start from.
      outfile: 'index.js.out',
      write: false,
      bundle: true,
      format: 'iife',
      globalName,
      sourcemap: 'external',
      loader: MEDIA_LOADERS,
      logLevel: 'silent',
      plugins: [sourcesPlugin(project, track), rouxPlugin(project.config)],
    })
    .catch((error: unknown) => Promise.reject(toFailure(error, file, project)));

  const output = (ending: string): string | undefined =>
    outputFiles.find((each) => each.path.endsWith(ending))?.text;
  const css = output('.css');
  const styling = css
    ? `document.head.appendChild(document.createElement('style')).textContent = ${JSON.stringify(css)};\n`
    : '';
  return {
    code: `${output('.out')}${styling}//# sourceMappingURL=index.js.map\n`,
    map: output('.out.map')!,
  };
}

function sourcesPlugin(project: Project, track: Track): Plugin {
  return {
    name: 'roux-preview',
    setup(build) {
      build.onResolve({ filter: /^roux:amd$/ }, () => ({ path: 'amd', namespace: 'roux' }));
      build.onLoad({ filter: /^amd$/, namespace: 'roux' }, () => ({
        contents: `module.exports = ${amdScope.toString()}`,
      }));
      // As in `index.css`, a `url()` is left for the browser.
      build.onResolve({ filter: /./ }, ({ kind }) =>
        kind === 'url-token' ? { external: true } : undefined,
      );

      build.onLoad({ filter: /./, namespace: 'file' }, ({ path: file }) => {
        track(file);
        if (file.endsWith('.scss'))
          return { contents: compileSass(file, project, track).css, loader: 'css' };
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

function toFailure(error: unknown, entry: string, { folder }: Project): Failure {
  const [first] = (error as Partial<BuildFailure>).errors ?? [];
  if (first?.detail instanceof Failure) return first.detail;
  if (!first?.location) return Failure.of(error, entry);

  const { line, column, lineText } = first.location;
  const file = path.resolve(folder, first.location.file);
  // What an AMD file asks for is loaded by its wrapper, on a line that the file does not have.
  const asked =
    lineText.startsWith('}).apply(') &&
    lineText.slice(column + 1, column + first.location.length - 1);
  const reference = asked
    ? scanJavaScript(readText(file)).references.find(({ request }) => request === asked)
    : undefined;
  return new Failure(
    withoutImporter(first.text),
    file,
    reference ?? { line, column: column + 1 },
    error,
  );
}
