// Loads the files that a preview's script imports, with the meaning that they have in Vite.

import fs from 'node:fs';
import path from 'node:path';
import type { Node } from '@babel/types';
import type {
  Loader,
  Location,
  OnLoadArgs,
  OnLoadResult,
  OnResolveArgs,
  OnResolveResult,
  Plugin,
} from 'esbuild';
import { isVisible } from '../../assets/public-files';
import { urlPathOf } from '../../assets/url-path';
import type { Track } from '../../fs/file-cache';
import type { Edit } from '../../fs/splice';
import { readText } from '../../fs/text';
import { isTemplateLanguage, languageOfFile } from '../../languages';
import { amdScope } from '../../languages/javascript/amd';
import { dottedName } from '../../languages/javascript/imports';
import { parseScript } from '../../languages/javascript/parser';
import { scanJavaScript } from '../../languages/javascript/scan';
import { nodesAround, type NodePath } from '../../languages/javascript/walk';
import { positionFinder, ScanError, type Position } from '../../languages/reference';
import { RenderError } from './errors';
import type { ResolvedOptions } from './options';
import type { CompiledStylesheet } from './styles/compiler';
import { UrlRewriter } from './styles/css-urls';
import { ROOT_MARK, type SharedFiles } from './urls';
import { warningOf, type CompilerWarning } from './warnings';

const SCRIPT = /\.[cm]?[jt]sx?$/;
const STYLESHEET = /\.(css|s[ac]ss)$/;
const INLINED_ASSET = /\.(avif|gif|jpe?g|png|svg|webp|woff2)$/i;
const LINKED_ASSET =
  /\.(aac|apng|bmp|eot|flac|ico|m4a|mov|mp[34]|ogg|opus|otf|pdf|ttf|vtt|wav|webm|woff)$/i;

const AMD_RUNTIME = 'roux:amd';
const AMD_WRAPPER_END = '}).apply(';

/** `import.meta.env`, as Vite's development server has it. */
export const ENV = { MODE: 'development', DEV: true, PROD: false, SSR: false, BASE_URL: '/' };

/** Code tests these before it uses them, so it works where they are undefined. */
const OPTIONAL_META = ['hot', 'webpackHot', 'vitest'];

export interface LoaderContext {
  options: ResolvedOptions;
  track: Track;
  /** Its URLs must start at `ROOT_MARK`. */
  compileStylesheet(file: string): Promise<CompiledStylesheet>;
}

/** The code that it generates may use `__roux.root`, the absolute URL of the catalog's root. */
export class ScriptLoader {
  readonly warnings: CompilerWarning[] = [];
  readonly #urls: UrlRewriter;

  constructor(private readonly context: LoaderContext) {
    this.#urls = new UrlRewriter(context.options, context.track);
  }

  /** What the catalog has to serve for the files loaded so far. */
  get files(): SharedFiles {
    return this.#urls.files;
  }

  plugin(): Plugin {
    return {
      name: 'roux-preview',
      setup: (build) => {
        build.onResolve({ filter: /./ }, (args) => this.#resolve(args));
        build.onLoad({ filter: /./, namespace: 'file' }, (args) => this.#load(args));
        build.onLoad({ filter: /^amd$/, namespace: 'roux' }, () => exporting(amdScope.toString()));
      },
    };
  }

  #resolve({ kind, path: specifier, importer }: OnResolveArgs): OnResolveResult | undefined {
    if (specifier === AMD_RUNTIME) return { path: 'amd', namespace: 'roux' };
    if (specifier.startsWith(ROOT_MARK)) return { external: true };
    const origin = { writers: [importer], entries: [], isImport: kind === 'import-rule' };
    if (kind === 'url-token')
      return { path: this.#urls.rewriteUrl(specifier, origin), external: true };
    if (kind === 'import-statement' && /^(https?:)?\/\//.test(specifier)) {
      const text = `A preview cannot import "${specifier}" statically. Use import() or install the package.`;
      return { external: true, warnings: [{ text }] };
    }
    // esbuild does not know a package's `style` field.
    const file = origin.isImport && /^[^./]/.test(specifier) && this.#urls.find(specifier, origin);
    return file ? { path: file } : undefined;
  }

  async #load({
    path: file,
    suffix,
    with: attributes,
  }: OnLoadArgs): Promise<OnLoadResult | undefined> {
    this.context.track(file);
    // Old releases of esbuild pass no attributes.
    if (attributes?.type) return undefined;
    const query = new URLSearchParams(suffix.startsWith('?') ? suffix : '');
    if (query.has('raw')) return { contents: readText(file), loader: 'text' };
    if (query.has('worker') || query.has('sharedworker'))
      this.#warn(`A preview cannot import a worker with "${suffix}".`, file);
    if (STYLESHEET.test(file)) return this.#loadStylesheet(file, query);
    if (query.has('url') || query.has('no-inline'))
      return exporting(this.#urlExpression(file), file);
    if (SCRIPT.test(file)) return this.#loadScript(file);
    if (query.has('inline') || INLINED_ASSET.test(file))
      return { contents: fs.readFileSync(file), loader: 'dataurl' };
    if (LINKED_ASSET.test(file)) return exporting(this.#urlExpression(file));
    return this.#loadTemplate(file);
  }

  async #loadStylesheet(file: string, query: URLSearchParams): Promise<OnLoadResult | undefined> {
    const isImportedAsValue = query.has('inline') || query.has('url');
    if (file.endsWith('.css') && !isImportedAsValue) return undefined;
    const { css, files, warnings } = await this.context.compileStylesheet(file);
    for (const [sitePath, asset] of files) this.files.set(sitePath, asset);
    this.warnings.push(...warnings);

    const isModule = /\.module\.\w+$/.test(file);
    if (isModule && isImportedAsValue)
      this.#warn(
        'A preview does not rename the classes of a CSS module that is imported with ?inline or ?url.',
        file,
      );
    if (isModule && /^:export\b/m.test(css))
      this.#warn('A preview does not support :export in a CSS module.', file);
    if (!isImportedAsValue) return { contents: css, loader: isModule ? 'local-css' : 'css' };
    const text = cssExpression(css);
    return exporting(
      query.has('url') ? `URL.createObjectURL(new Blob([${text}], { type: 'text/css' }))` : text,
    );
  }

  #loadScript(file: string): OnLoadResult {
    const source = readText(file);
    const loader: Loader = /\.jsx?$/.test(file) ? 'jsx' : 'default';
    try {
      const code = this.#rewriteImportMeta(source, file);
      return { contents: loader === 'jsx' ? amdToCommonJs(code) : code, loader };
    } catch (error) {
      // esbuild reports the same syntax error.
      if (error instanceof ScanError) return { contents: source, loader };
      throw error;
    }
  }

  #loadTemplate(file: string): OnLoadResult | undefined {
    const language = languageOfFile(file);
    if (!isTemplateLanguage(language) || !language.toModule) return undefined;
    try {
      const contents = language.toModule(file, {
        settings: this.context.options.settings,
        track: this.context.track,
        urlExpression: (asset) => this.#urlExpression(asset),
        warn: (message, position) => this.#warn(message, file, position),
      });
      return { contents, loader: 'js' };
    } catch (error) {
      throw RenderError.of(error, file);
    }
  }

  /** Points each `new URL('./file', import.meta.url)` at the file, and warns of other uses. */
  #rewriteImportMeta(source: string, file: string): string {
    if (!source.includes('import.meta')) return source;
    const uses = nodesAround(/\bimport\.meta\b/g, source, parseScript(source, file).program)
      .filter(({ node }) => node.type === 'MetaProperty')
      .sort((a, b) => a.node.start! - b.node.start!);
    const positionAt = positionFinder(source);
    const edits = uses.flatMap((use) => {
      const warn = (message: string): void =>
        this.#warn(message, file, positionAt(use.node.start!));
      const outer = use.parent?.parent?.node;
      const isUrl =
        outer?.type === 'NewExpression' &&
        dottedName(outer.callee) === 'URL' &&
        dottedName(outer.arguments[1]) === 'import.meta.url';
      if (isUrl) return this.#rewriteUrl(outer.arguments[0]!, file, warn) ?? [];
      const unsupported = unsupportedMeta(use);
      if (unsupported) warn(`${unsupported} is undefined in a preview.`);
      return [];
    });
    return edits.reduceRight(
      (code, { start, end, text }) => code.slice(0, start) + text + code.slice(end),
      source,
    );
  }

  #rewriteUrl(argument: Node, importer: string, warn: (message: string) => void): Edit | undefined {
    const url = constantString(argument);
    if (url === undefined)
      return void warn('A preview cannot find the file of a URL that is built at run time.');
    if (/^([a-z][a-z\d+.-]*:|\/\/)/i.test(url)) return undefined;
    const file = this.#urls.find(url, { writers: [importer], entries: [] });
    if (!file)
      return void warn(
        `"${url}" is not a file that a preview can serve, so the URL is left unchanged.`,
      );
    if (SCRIPT.test(file)) warn(`A preview serves "${url}" as it is, without bundling it.`);
    const suffix = JSON.stringify(/[?#].*/s.exec(url)?.[0] ?? '');
    return {
      start: argument.start!,
      end: argument.end!,
      text: `${this.#urlExpression(file)} + ${suffix}`,
    };
  }

  /** Publishes `file`, and returns code for its absolute URL. */
  #urlExpression(file: string): string {
    if (!isVisible(path.basename(file)))
      throw new RenderError('A preview does not serve dotfiles.', file);
    return `__roux.root + ${JSON.stringify(urlPathOf(this.#urls.publish(file)))}`;
  }

  #warn(message: string, file: string, position?: Position): void {
    this.warnings.push(warningOf(message, { file, position }, message));
  }
}

/** Code for the text of `css` with absolute URLs, since pages at any depth may load the script. */
export function cssExpression(css: string): string {
  const escapedRoot = String.raw`__roux.root.replace(/['()]/g, '\\$&')`;
  return (
    JSON.stringify(css) +
    (css.includes(ROOT_MARK) ? `.split('${ROOT_MARK}').join(${escapedRoot})` : '')
  );
}

/** CommonJS, so that `require` gets the value itself. A script's own package may rule that out. */
function exporting(expression: string, file = ''): OnLoadResult {
  return {
    contents: `${SCRIPT.test(file) ? 'export default' : 'module.exports ='} ${expression};`,
    loader: 'js',
  };
}

function constantString(node: Node): string | undefined {
  if (node.type === 'StringLiteral') return node.value;
  const isConstant = node.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isConstant ? node.quasis[0]!.value.cooked : undefined;
}

/** Such as `import.meta.glob` or `import.meta.env.VITE_API`, if that is what `use` is part of. */
function unsupportedMeta({ parent }: NodePath): string | undefined {
  const [key, variable] = [parent, parent?.parent].map((each) =>
    each && 'property' in each.node && each.node.property.type === 'Identifier'
      ? each.node.property.name
      : undefined,
  );
  if (key === 'env')
    return variable && !(variable in ENV) ? `import.meta.env.${variable}` : undefined;
  return key && key !== 'url' && !OPTIONAL_META.includes(key) ? `import.meta.${key}` : undefined;
}

/** Wraps an AMD file so that esbuild sees its dependencies. No line moves. */
function amdToCommonJs(source: string): string {
  if (!/\bdefine\s*\(|\brequire\s*\(\s*\[/.test(source)) return source;
  const { format, references } = scanJavaScript(source);
  if (format !== 'amd') return source;
  const specifiers = new Set(
    references
      .filter(({ isRequire }) => isRequire)
      .map(({ specifier }) => JSON.stringify(specifier)),
  );
  const cases = [...specifiers].map((each) => `case ${each}: return require(${each});`).join(' ');
  const load = `(id) => { switch (id) { ${cases} } throw new Error('Not bundled: ' + id); }`;
  return `(function (define, require) {${source}\n${AMD_WRAPPER_END}globalThis, require('${AMD_RUNTIME}')(module, ${load}));`;
}

/** If `location` is a specifier in the wrapper of an AMD file, where the file itself names it. */
export function positionOfAmdImport(
  file: string,
  { lineText, column, length }: Location,
): Position | undefined {
  if (!lineText.startsWith(AMD_WRAPPER_END)) return undefined;
  const specifier = lineText.slice(column + 1, column + length - 1);
  return scanJavaScript(readText(file)).references.find((each) => each.specifier === specifier);
}
