import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AsyncCompiler, CompileResult, Exception } from 'sass';
import { declaresPostcss } from '../../../core/declarations/declarations';
import { fileOfUrl, withoutImporter } from '../../../core/resolution/resolve-import';
import type { Track } from '../../../fs/file-cache';
import { readText } from '../../../fs/text';
import { readPackage } from '../entry-files';
import { RenderError } from '../errors';
import type { ResolvedOptions } from '../options';
import { loadPeer } from '../peers';
import type { SharedFiles } from '../urls';
import { sassLogger, type CompilerWarning } from '../warnings';
import { UrlRewriter, type Stylesheet } from './css-urls';
import { importerFor } from './importers';
import { PostcssRunner } from './postcss';

/** The first release that tells an importer which file the import is in. */
const OLDEST_SASS = '1.68';
const EMBEDDED_CONCURRENCY = 4;

export interface StylesheetRequest {
  file: string;
  /** The catalog's folder that the CSS is served from. Without one, URLs start at `ROOT_MARK`. */
  servedFrom: string | undefined;
}

/** Plain data, so that it can be sent to another process. */
export interface CompiledStylesheet {
  css: string;
  map: string;
  /** The files that its `url()`s need the catalog to serve. */
  files: SharedFiles;
  warnings: CompilerWarning[];
}

type Sass = typeof import('sass');

/** Compiles Sass or plain CSS for a preview. All style sheets share one Sass compiler. */
export class StylesheetCompiler {
  #sass: Sass | undefined;
  #embedded: Promise<AsyncCompiler> | undefined;

  readonly #postcss: PostcssRunner;

  constructor(private readonly options: ResolvedOptions) {
    this.#postcss = new PostcssRunner(options.folder);
  }

  /** How many style sheets it can compile at the same time. It may rise after `prepare`. */
  get concurrency(): number {
    return this.#embedded ? EMBEDDED_CONCURRENCY : 1;
  }

  /** Starts Sass if `file` needs it. Call this first to keep the start-up out of a time limit. */
  async prepare(file: string): Promise<void> {
    if (!file.endsWith('.css')) this.#sass ??= this.#startSass();
    await this.#embedded;
  }

  /** Rejects with a `RenderError` for a style sheet that does not compile. */
  async compile(
    { file, servedFrom }: StylesheetRequest,
    track: Track,
  ): Promise<CompiledStylesheet> {
    track(file);
    const warnings: CompilerWarning[] = [];
    let sheet: Stylesheet = file.endsWith('.css')
      ? { css: readText(file), entry: file }
      : await this.#compileSass(file, warnings, track);
    if (declaresPostcss(readPackage(this.options, track)))
      sheet = await this.#postcss.process(sheet, warnings, track);
    const urls = new UrlRewriter(this.options, track);
    const css = urls.rewrite(sheet, servedFrom);
    return { css, map: this.#sourceMapOf(sheet), files: urls.files, warnings };
  }

  /** Ends the process that `sass-embedded` runs in. */
  async dispose(): Promise<void> {
    await (await this.#embedded)?.dispose();
  }

  #startSass(): Sass {
    const sass = loadPeer<Sass>(['sass-embedded', 'sass'], this.options, 'compile styles');
    const [name = '', version = '0'] = String(sass.info).split(/\s+/);
    if (version.localeCompare(OLDEST_SASS, 'en', { numeric: true }) < 0) {
      throw new RenderError(`A preview needs Sass ${OLDEST_SASS} or later, but found ${version}.`);
    }
    if (name === 'sass-embedded' && 'initAsyncCompiler' in sass)
      this.#embedded = sass.initAsyncCompiler();
    return sass;
  }

  async #compileSass(file: string, warnings: CompilerWarning[], track: Track): Promise<Stylesheet> {
    const sass = (this.#sass ??= this.#startSass());
    const sassOptions = {
      importers: [
        importerFor(this.options, track),
        // Added in Sass 1.71.
        ...(sass.NodePackageImporter ? [new sass.NodePackageImporter(this.options.folder)] : []),
      ],
      logger: sassLogger(file, warnings),
      // Otherwise Sass stops after five deprecations of a kind, which may all be a dependency's.
      verbose: true,
      sourceMap: true,
      sourceMapIncludeSources: true,
    };
    let result: CompileResult;
    try {
      result = this.#embedded
        ? await (await this.#embedded).compileAsync(file, sassOptions)
        : sass.compile(file, sassOptions);
    } catch (error) {
      throw toRenderError(error, file);
    }
    const loaded = result.loadedUrls.flatMap((url) => fileOfUrl(url) ?? []);
    loaded.forEach(track);
    return { css: result.css, entry: file, loaded, sourceMap: result.sourceMap };
  }

  /** With paths relative to the pantry, so that a published map shows none of the machine's. */
  #sourceMapOf({
    sourceMap = { version: 3, sources: [], names: [], mappings: '' },
  }: Stylesheet): string {
    const sources = (sourceMap as { sources: string[] }).sources.map((url) =>
      url.startsWith('file:')
        ? path.relative(this.options.folder, fileURLToPath(url)).replaceAll(path.sep, '/')
        : url,
    );
    return JSON.stringify({ ...sourceMap, sources });
  }
}

function toRenderError(error: unknown, entry: string): RenderError {
  const { span, sassMessage } = error as Partial<Exception>;
  const file = fileOfUrl(span?.url);
  if (!span || !file || !sassMessage) return RenderError.of(error, entry);
  const position = { line: span.start.line + 1, column: span.start.column + 1 };
  const subject = sassMessage.startsWith("Can't find stylesheet")
    ? ` It is asked for by ${span.text}.`
    : '';
  const message = withoutImporter(sassMessage).replace(/^\w*Error: /, '');
  return new RenderError(message + subject, file, position, error);
}
