// Bundles a preview's script with esbuild, giving its imports the meaning that they have in Vite.
// The result is a classic script, so that a plain `<script src>` loads it, also from a `file:` URL.

import fs from 'node:fs';
import path from 'node:path';
import type * as esbuild from 'esbuild';
import { stripLiteral } from 'strip-literal';
import { rouxPlugin } from '../../adapters/esbuild';
import { isVisible } from '../../assets/public-files';
import { urlPathOf } from '../../assets/url-path';
import { declaresPostcss } from '../../core/declarations/declarations';
import { withoutImporter } from '../../core/resolution/resolve-import';
import type { Track } from '../../fs/file-cache';
import { readText } from '../../fs/text';
import { languageOfFile } from '../../languages';
import { amdScope } from '../../languages/javascript/amd';
import { scanJavaScript } from '../../languages/javascript/scan';
import { positionFinder, ScanError, withLineFeeds, type Position } from '../../languages/reference';
import { readPackage } from './entry-files';
import { RenderError } from './errors';
import type { ResolvedOptions } from './options';
import { loadPeer } from './peers';
import { UrlRewriter } from './styles/css-urls';
import type { Styles } from './styles/styles';
import { ROOT_MARK } from './urls';
import { warningOf, type Compiled, type CompilerWarning, type SourceLocation } from './warnings';

const SCRIPT = /\.[cm]?[jt]sx?$/;
const MEDIA = /\.(avif|gif|ico|jpe?g|mp[34]|ogg|otf|png|svg|ttf|wav|webm|webp|woff2?)$/i;
const AMD_WRAPPER_END = '}).apply(';

/** `import.meta.env`, as Vite's development server has it. */
const ENV = { MODE: 'development', DEV: true, PROD: false, SSR: false, BASE_URL: '/' };

export interface Script {
  file: string;
  /** The end of the URL that it is served at, such as `assets/index.js`. */
  url: string;
  /** The URL of the catalog's root, relative to the script's. */
  root: string;
  /** The global variable that gets its exports. */
  globalName?: string;
}

/** For one call of `bundle`. The code that it generates uses `__roux`: see `withSetUp`. */
export class ScriptBundler {
  readonly #warnings: CompilerWarning[] = [];
  readonly #urls: UrlRewriter;

  constructor(
    private readonly options: ResolvedOptions,
    private readonly styles: Styles,
    private readonly track: Track,
  ) {
    this.#urls = new UrlRewriter(options, track);
  }

  /**
   * Makes a separate bundle of each script, in one call to esbuild. They must have the same
   * `globalName`. If one is broken, the call rejects. Each result has the warnings of all of them.
   */
  async bundle(scripts: readonly Script[]): Promise<Compiled[]> {
    const first = scripts[0]!;
    const entryPoints = scripts.map(({ file }, index) => ({ in: file, out: `roux.${index}` }));
    const result = await this.#build({ entryPoints, format: 'iife', globalName: first.globalName })
      .catch((error: Error) => {
        if (scripts.length > 1 || !error.message.includes('Top-level await')) throw error;
        return this.#build(asAsyncFunction(first));
      })
      .catch((error: unknown) => Promise.reject(this.#toRenderError(error, first.file)));

    for (const { id, text, location } of result.warnings)
      this.#warnings.push(warningOf(text, location ? this.#locate(location) : first, id));
    const outputs = new Map(result.outputFiles!.map((each) => [path.basename(each.path), each]));
    return scripts.map((script, index) => {
      const [code, map, css] = ['js', 'js.map', 'css'].map(
        (extension) => outputs.get(`roux.${index}.${extension}`)?.text,
      );
      const { files } = this.#urls;
      return { code: withSetUp(code!, css, script), map: map!, files, warnings: this.#warnings };
    });
  }

  #build(entry: esbuild.BuildOptions): Promise<esbuild.BuildResult> {
    const setup = (build: esbuild.PluginBuild): void => {
      build.onResolve({ filter: /./ }, (args) => this.#resolve(args));
      build.onLoad({ filter: /./, namespace: 'file' }, (args) => this.#load(args));
      build.onLoad({ filter: /^amd$/, namespace: 'roux' }, () => exporting(amdScope.toString()));
    };
    return loadPeer<typeof esbuild>(['esbuild'], this.options, 'bundle scripts').build({
      ...entry,
      absWorkingDir: this.options.folder,
      // Nothing is written. This sets the folder that the paths in a source map start from.
      outdir: '.',
      write: false,
      bundle: true,
      sourcemap: 'external',
      define: { 'import.meta': '__roux.meta' },
      logLevel: 'silent',
      plugins: [{ name: 'roux-preview', setup }, rouxPlugin(this.options.config)],
    });
  }

  #resolve({ kind, path: url, importer }: esbuild.OnResolveArgs): esbuild.OnResolveResult | null {
    if (url === 'roux:amd') return { path: 'amd', namespace: 'roux' };
    if (url.startsWith(ROOT_MARK)) return { external: true };
    const origin = { sheets: [importer], entries: [], isImport: kind === 'import-rule' };
    if (kind === 'url-token') return { path: this.#urls.rewriteUrl(url, origin), external: true };
    if (kind === 'import-statement' && /^(https?:)?\/\//.test(url))
      return { external: true, warnings: [{ text: `A preview needs import() to load "${url}".` }] };
    // esbuild does not know a package's `style` field.
    const file = origin.isImport && /^[^./]/.test(url) && this.#urls.find(url, origin);
    return file ? { path: file } : null;
  }

  async #load(args: esbuild.OnLoadArgs): Promise<esbuild.OnLoadResult | null> {
    const { path: file, suffix } = args;
    this.track(file);
    // Such as `with { type: 'text' }`. Old releases of esbuild pass no attributes.
    if (args.with?.type) return null;
    const query = /[?&](raw|url|inline|worker|sharedworker)\b/.exec(suffix)?.[1];
    if (query === 'raw') return { contents: readText(file), loader: 'text' };
    if (query?.endsWith('worker')) this.#warn(`A preview does not support ?${query}.`, file);
    const isProcessed = (): boolean => declaresPostcss(readPackage(this.options, this.track));
    if (/\.s[ac]ss$/.test(file) || (file.endsWith('.css') && (query ?? isProcessed())))
      return this.#loadStyles(file, query);
    if (query === 'url') return { contents: `export default ${this.#urlExpression(file)}` };
    if (SCRIPT.test(file)) return this.#loadScript(file);
    if (query === 'inline' || MEDIA.test(file))
      return { contents: fs.readFileSync(file), loader: 'dataurl' };
    try {
      const contents = languageOfFile(file)?.toModule?.(file, {
        settings: this.options.settings,
        track: this.track,
        urlExpression: (asset) => this.#urlExpression(asset),
        warn: (message, position) => this.#warn(message, file, position),
      });
      return contents ? { contents } : null;
    } catch (error) {
      throw RenderError.of(error, file);
    }
  }

  async #loadStyles(file: string, query: string | undefined): Promise<esbuild.OnLoadResult> {
    const { css, files, warnings } = await this.styles.compile(file, undefined, this.track);
    for (const [sitePath, asset] of files) this.#urls.files.set(sitePath, asset);
    this.#warnings.push(...warnings);
    const isModule = /\.module\.\w+$/.test(file);
    if (isModule && (query || /^:export\b/m.test(css)))
      this.#warn('A preview does not support :export, ?inline or ?url for a CSS module.', file);
    if (!query) return { contents: css, loader: isModule ? 'local-css' : 'css' };
    const text = cssExpression(css);
    const url = `URL.createObjectURL(new Blob([${text}], { type: 'text/css' }))`;
    return exporting(query === 'url' ? url : text);
  }

  #loadScript(file: string): esbuild.OnLoadResult {
    let contents = readText(file);
    const loader = /\.jsx?$/.test(file) ? 'jsx' : 'default';
    try {
      if (contents.includes('import.meta')) contents = this.#rewriteImportMeta(contents, file);
      if (loader === 'jsx') contents = amdToCommonJs(contents);
    } catch (error) {
      // esbuild reports the same syntax error.
      if (!(error instanceof ScanError)) throw error;
    }
    return { contents, loader };
  }

  /** Points each `new URL('./file', import.meta.url)` at the file, and warns of what cannot work. */
  #rewriteImportMeta(source: string, importer: string): string {
    let code = withLineFeeds(source);
    const warn = (message: string, position: Position): void =>
      this.#warn(message, importer, position);
    const positionAt = positionFinder(code);
    const uses = stripLiteral(code).matchAll(/\bimport\.meta\.(?:glob|resolve|env\??\.(\w+))/g);
    for (const { 0: use, 1: variable = '', index } of uses)
      if (!(variable in ENV)) warn(`${use} is undefined in a preview.`, positionAt(index));

    const { references, computed } = scanJavaScript(code, importer);
    for (const each of computed.filter(({ kind }) => kind === 'url'))
      warn('A preview cannot find the file of a URL that is built at run time.', each);
    for (const { specifier: url, kind, span, ...position } of references.toReversed()) {
      // `/// <reference path>` is of the same kind, but has no second argument.
      const isArgument = kind === 'url' && /^.\s*,/.test(code.slice(span[1]));
      if (!isArgument || URL.canParse(url)) continue;
      const file = this.#urls.find(url, { sheets: [importer], entries: [] });
      if (!file) {
        warn(`"${url}" is not a file that a preview can serve.`, position);
        continue;
      }
      if (SCRIPT.test(file)) warn(`A preview serves "${url}" without bundling it.`, position);
      const argument = `${this.#urlExpression(file)} + ${JSON.stringify(url.replace(/^[^?#]*/, ''))}`;
      code = code.slice(0, span[0] - 1) + argument + code.slice(span[1] + 1);
    }
    return code;
  }

  /** Publishes `file`, and returns code for its absolute URL. */
  #urlExpression(file: string): string {
    if (!isVisible(path.basename(file)))
      throw new RenderError('A preview does not serve dotfiles.', file);
    return `__roux.root + ${JSON.stringify(urlPathOf(this.#urls.publish(file)))}`;
  }

  #warn(message: string, file: string, position?: Position): void {
    this.#warnings.push(warningOf(message, { file, position }, message));
  }

  #locate({ file: relative, line, column, length, lineText }: esbuild.Location): SourceLocation {
    const file = path.resolve(this.options.folder, relative);
    // The wrapper of an AMD file names its dependencies again, on a line that the file does not have.
    const named =
      lineText.startsWith(AMD_WRAPPER_END) && lineText.slice(column + 1, column + length - 1);
    const original =
      named && scanJavaScript(readText(file)).references.find((it) => it.specifier === named);
    return { file, position: original || { line, column: column + 1 } };
  }

  #toRenderError(error: unknown, entry: string): RenderError {
    const [first] = (error as Partial<esbuild.BuildFailure>).errors ?? [];
    if (first?.detail instanceof RenderError) return first.detail;
    if (!first?.location) return RenderError.of(error, entry);
    const { file, position } = this.#locate(first.location);
    const isNodeOnly = first.notes.some(({ text }) => text.includes('built into node'));
    const hint = isNodeOnly
      ? '. It is part of Node, but this file is bundled for the browser.'
      : '';
    return new RenderError(withoutImporter(first.text) + hint, file, position, error);
  }
}

/**
 * esbuild allows top-level `await` only in a module (https://github.com/evanw/esbuild/issues/253).
 * A bundled module with no exports is also a valid body for an async function.
 */
function asAsyncFunction({ file, globalName }: Script): esbuild.BuildOptions {
  // Exports that nothing uses would let `"sideEffects": false` drop the whole file.
  const target = globalName ? `globalThis.${globalName}` : '__roux.exports';
  const contents = `import * as all from "./${path.basename(file)}"; ${target} = all;`;
  return {
    stdin: { contents, resolveDir: path.dirname(file) },
    entryNames: 'roux.0',
    format: 'esm',
    banner: { js: `'use strict'; (async () => {` },
    footer: { js: '})();' },
  };
}

/**
 * Starts the bundle's outer function with what it needs: `__roux`, which holds the URLs that are
 * known only in the browser, and the styles that it imports. No line moves, so the source map holds.
 */
function withSetUp(code: string, css: string | undefined, { url, root }: Script): string {
  let setUp = css
    ? ` document.head.appendChild(document.createElement('style')).textContent = ${cssExpression(css)};`
    : '';
  if ((code + setUp).includes('__roux.')) {
    // A page that loads it with `type="module"` has no `currentScript`.
    const element = `(document.currentScript || document.querySelector('script[src$="${url}"]'))`;
    const values = `{ root: new URL('${root}', url).href, meta: { url, env: ${JSON.stringify(ENV)} } }`;
    setUp = ` const __roux = ((url) => (${values}))(${element}.src);${setUp}`;
  }
  const mapComment = `//# sourceMappingURL=${path.posix.basename(url)}.map\n`;
  return code.replace('() => {', (start) => start + setUp) + mapComment;
}

/** Code for the text of `css` with absolute URLs, since pages at any depth may load the script. */
function cssExpression(css: string): string {
  const root = String.raw`__roux.root.replace(/['()]/g, '\\$&')`;
  return JSON.stringify(css).replaceAll(ROOT_MARK, () => `" + ${root} + "`);
}

function exporting(expression: string): esbuild.OnLoadResult {
  return { contents: `module.exports = ${expression};` };
}

/** Wraps an AMD file so that esbuild sees its dependencies. No line moves. */
function amdToCommonJs(source: string): string {
  if (!/\bdefine\s*\(|\brequire\s*\(\s*\[/.test(source)) return source;
  const { format, references } = scanJavaScript(source);
  if (format !== 'amd') return source;
  const ids = references.flatMap((each) => (each.isRequire ? JSON.stringify(each.specifier) : []));
  const cases = [...new Set(ids)].map((id) => `case ${id}: return require(${id});`).join(' ');
  const load = `(id) => { switch (id) { ${cases} } throw new Error('Not bundled: ' + id); }`;
  return `(function (define, require) {${source}\n${AMD_WRAPPER_END}globalThis, require('roux:amd')(module, ${load}));`;
}
