// Bundles a preview's script with esbuild. The result is a classic script, not a module, so that a
// plain `<script src>` can load it, also from a `file:` URL.

import path from 'node:path';
import type { BuildFailure, BuildOptions, BuildResult, Location } from 'esbuild';
import { rouxPlugin } from '../../adapters/esbuild';
import { withoutImporter } from '../../core/resolution/resolve-import';
import { RenderError } from './errors';
import { loadEsbuild } from './peers';
import type { ResolvedOptions } from './options';
import {
  cssExpression,
  ENV,
  positionOfAmdImport,
  ScriptLoader,
  type LoaderContext,
} from './script-loader';
import type { SharedFiles } from './urls';
import { warningOf, type CompilerWarning, type SourceLocation } from './warnings';

/** A bundled script, or a compiled stylesheet. */
export interface Compiled {
  code: string;
  map: string;
  /** The files that it refers to. */
  files: SharedFiles;
  warnings: CompilerWarning[];
}

export interface Script {
  file: string;
  /** The end of the URL that it is served at, such as `assets/index.js`. */
  url: string;
  /** The URL of the catalog's root, relative to the script's. */
  root: string;
  /** The global variable that gets its exports. */
  globalName: string | undefined;
}

/**
 * Makes a separate bundle of each script, in one call to esbuild. They must have the same
 * `globalName`. If one is broken, the call rejects. Each result has the warnings of all of them.
 */
export async function bundleScripts(
  scripts: readonly Script[],
  context: LoaderContext,
): Promise<Compiled[]> {
  const { options } = context;
  const first = scripts[0]!;
  const loader = new ScriptLoader(context);
  const build = (variant: BuildOptions): Promise<BuildResult> =>
    loadEsbuild(options).build({
      absWorkingDir: options.folder,
      // Nothing is written. This sets the folder that the paths in a source map start from.
      outdir: '.',
      write: false,
      bundle: true,
      sourcemap: 'external',
      define: { 'import.meta': '__roux.meta' },
      logLevel: 'silent',
      plugins: [loader.plugin(), rouxPlugin(options.config)],
      ...variant,
    });

  const result = await build({
    entryPoints: scripts.map(({ file }, index) => ({ in: file, out: `roux.${index}` })),
    format: 'iife',
    globalName: first.globalName,
  })
    .catch((error: unknown) => {
      if (scripts.length > 1 || !needsTopLevelAwait(error)) throw error;
      return build(asAsyncFunction(first));
    })
    .catch((error: unknown) => Promise.reject(toRenderError(error, first.file, options)));

  const warnings = result.warnings
    .map(({ id, text, location }) =>
      warningOf(text, location ? locate(location, options) : first, id),
    )
    .concat(loader.warnings);
  const outputs = new Map(result.outputFiles!.map((each) => [path.basename(each.path), each]));
  return scripts.map((script, index) => {
    const [code, map, css] = ['js', 'js.map', 'css'].map(
      (extension) => outputs.get(`roux.${index}.${extension}`)?.text,
    );
    const mapComment = `//# sourceMappingURL=${path.posix.basename(script.url)}.map\n`;
    return {
      code: withSetUp(code!, css, script) + mapComment,
      map: map!,
      files: loader.files,
      warnings,
    };
  });
}

function needsTopLevelAwait(error: unknown): boolean {
  const { errors = [] } = error as Partial<BuildFailure>;
  return errors.some(({ text }) => text.startsWith('Top-level await'));
}

/**
 * esbuild allows top-level `await` only in a module (https://github.com/evanw/esbuild/issues/253).
 * A bundled module with no exports is also a valid body for an async function.
 */
function asAsyncFunction({ file, globalName }: Script): BuildOptions {
  // Exports that nothing uses would let `"sideEffects": false` drop the whole file.
  const target = globalName ? `globalThis.${globalName}` : '__roux.exports';
  const specifier = JSON.stringify(`./${path.basename(file)}`);
  return {
    stdin: {
      contents: `import * as all from ${specifier}; ${target} = all;`,
      resolveDir: path.dirname(file),
    },
    entryNames: 'roux.0',
    format: 'esm',
    banner: { js: `'use strict'; (async () => {` },
    footer: { js: '})();' },
  };
}

/**
 * Starts the bundle's outer function with what it needs: the styles that it imports, and `__roux`,
 * which holds the URLs that are known only in the browser. No line moves, so the source map holds.
 */
function withSetUp(code: string, css: string | undefined, { url, root }: Script): string {
  const styles = css
    ? ` document.head.appendChild(document.createElement('style')).textContent = ${cssExpression(css)};`
    : '';
  // A page that loads it with `type="module"` has no `currentScript`.
  const element = `(document.currentScript || document.querySelector('script[src$="${url}"]'))`;
  const values = `{ root: new URL('${root}', url).href, meta: { url, env: ${JSON.stringify(ENV)} } }`;
  const urls = (code + styles).includes('__roux.')
    ? ` const __roux = ((url) => (${values}))(${element}.src);`
    : '';
  return code.replace('() => {', (start) => start + urls + styles);
}

function locate({ file, line, column }: Location, { folder }: ResolvedOptions): SourceLocation {
  return { file: path.resolve(folder, file), position: { line, column: column + 1 } };
}

function toRenderError(error: unknown, entry: string, options: ResolvedOptions): RenderError {
  const [first] = (error as Partial<BuildFailure>).errors ?? [];
  if (first?.detail instanceof RenderError) return first.detail;
  if (!first?.location) return RenderError.of(error, entry);
  const { file, position } = locate(first.location, options);
  const isNodeOnly = first.notes.some(({ text }) => text.includes('built into node'));
  const hint = isNodeOnly ? '. It is part of Node, but this file is bundled for the browser.' : '';
  const message = withoutImporter(first.text) + hint;
  return new RenderError(
    message,
    file,
    positionOfAmdImport(file, first.location) ?? position,
    error,
  );
}
