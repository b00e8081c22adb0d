import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AsyncCompiler, CompileResult, Exception } from 'sass';
import { fileOfUrl, withoutImporter } from '../../../core/resolution/resolve-import';
import { readText } from '../../../fs/text';
import type { Project } from '../project';
import { RenderError, TimeoutError } from '../failure';
import { Limiter } from '../limiter';
import type { Track } from '../outputs';
import { loadSass } from '../peers';
import type { SharedFiles } from '../published';
import type { Tenant } from '../sandbox/protocol';
import type { Tenancy } from '../sandbox/tenancy';
import { ROOT_MARK } from '../urls';
import { linkerFrom, UrlRewriter, type Sheet } from './css-urls';
import { importerFor } from './importers';

/** The first release that tells an importer which file asks. */
const OLDEST_SASS = '1.68';
const EMBEDDED_AT_ONCE = 4;

export interface SheetOrder {
  tenant: Tenant;
  file: string;
  /** The folder of the catalog that the CSS is served from. Without one, URLs start at `ROOT_MARK`. */
  servedFrom: string | undefined;
}

export interface UrlOrder {
  tenant: Tenant;
  file: string;
  url: string;
}

export interface CompiledSheet {
  css: string;
  map: string;
  files: SharedFiles;
}

type Sass = typeof import('sass');

/** In a worker: one Sass for all style sheets. */
export class StyleCompiler {
  #sass: Sass | undefined;
  #embedded: Promise<AsyncCompiler> | undefined;
  #limiter = new Limiter(1);

  constructor(
    private readonly project: Project,
    private readonly tenancy: Tenancy,
  ) {}

  async compile({ tenant, file, servedFrom }: SheetOrder): Promise<CompiledSheet> {
    const isPlain = file.endsWith('.css');
    if (!isPlain) this.#sass ??= this.#start();
    const embedded = await this.#embedded;
    const link = servedFrom === undefined ? fromRootMark : linkerFrom(servedFrom);

    const work = async (track: Track): Promise<CompiledSheet> => {
      track(file);
      const sheet = isPlain
        ? { css: readText(file), entry: file }
        : await this.#compileSass(file, embedded, track);
      const urls = new UrlRewriter(this.project, track);
      return { css: urls.rewrite(sheet, link), map: this.#mapOf(sheet), files: urls.files };
    };
    try {
      return await this.#limiter.run(() => this.tenancy.run(tenant, work));
    } catch (error) {
      // The compiler's own process is still at it, and ends only with this worker.
      if (error instanceof TimeoutError) this.tenancy.fault(tenant, error, true);
      throw error;
    }
  }

  /** For a `url()` in plain CSS that a script imports, which esbuild has read. */
  link({ tenant, file, url }: UrlOrder): Promise<{ url: string; files: SharedFiles }> {
    return this.tenancy.run(tenant, (track) => {
      const urls = new UrlRewriter(this.project, track);
      const origin = { writers: [file], entries: [] };
      return { url: urls.rewriteUrl(url, origin, fromRootMark), files: urls.files };
    });
  }

  async dispose(): Promise<void> {
    await (await this.#embedded)?.dispose();
  }

  #start(): Sass {
    const sass = loadSass(this.project);
    const [name = '', version = '0'] = String(sass.info).split(/\s+/);
    if (version.localeCompare(OLDEST_SASS, 'en', { numeric: true }) < 0) {
      throw new RenderError(`A preview needs Sass ${OLDEST_SASS} or later, but found ${version}.`);
    }
    if (name === 'sass-embedded' && 'initAsyncCompiler' in sass) {
      this.#embedded = sass.initAsyncCompiler();
      this.#limiter = new Limiter(EMBEDDED_AT_ONCE);
    }
    return sass;
  }

  async #compileSass(
    file: string,
    embedded: AsyncCompiler | undefined,
    track: Track,
  ): Promise<Sheet> {
    const sass = this.#sass!;
    const options = {
      importers: [
        importerFor(this.project, track),
        // Sass has it from 1.71.
        ...(sass.NodePackageImporter ? [new sass.NodePackageImporter(this.project.folder)] : []),
      ],
      logger: sass.Logger.silent,
      sourceMap: true,
      sourceMapIncludeSources: true,
    };
    let result: CompileResult;
    try {
      result = await (embedded?.compileAsync(file, options) ?? sass.compile(file, options));
    } catch (error) {
      throw toFailure(error, file);
    }
    const loaded = result.loadedUrls.flatMap((url) => fileOfUrl(url) ?? []);
    loaded.forEach(track);
    return { css: result.css, entry: file, loaded, sourceMap: result.sourceMap };
  }

  #mapOf({ sourceMap = { version: 3, sources: [], names: [], mappings: '' } }: Sheet): string {
    const sources = (sourceMap as { sources: string[] }).sources.map((url) =>
      url.startsWith('file:')
        ? path.relative(this.project.folder, fileURLToPath(url)).replaceAll(path.sep, '/')
        : url,
    );
    return JSON.stringify({ ...sourceMap, sources });
  }
}

function fromRootMark(way: string): string {
  return ROOT_MARK + linkerFrom('')(way);
}

function toFailure(error: unknown, entry: string): RenderError {
  const { span, sassMessage } = error as Partial<Exception>;
  const faulty = fileOfUrl(span?.url);
  if (!span || !faulty || !sassMessage) return RenderError.of(error, entry);
  const place = { line: span.start.line + 1, column: span.start.column + 1 };
  const subject = sassMessage.startsWith("Can't find stylesheet")
    ? ` It is asked for by ${span.text}.`
    : '';
  const message = withoutImporter(sassMessage).replace(/^\w*Error: /, '');
  return new RenderError(message + subject, faulty, place, error);
}
