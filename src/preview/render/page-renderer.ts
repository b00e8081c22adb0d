import { STATIC } from '../../assets/public-files';
import type { PreviewFiles } from '../../core/declarations/declarations';
import { MARKER } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import { childPath, realPath } from '../../fs/disk';
import type { Track } from '../../fs/file-cache';
import { languageOfEntryPoint, templateOf } from '../../languages';
import type { BuildCache } from './build-cache';
import { entryFile, trackEntryPoints } from './entry-files';
import { RenderError, TimeoutError, VariantNotFoundError } from './errors';
import type { ResolvedOptions } from './options';
import type { MarkupRequest, TemplateFile } from './page-jobs';
import type { Context } from './runner/messages';
import { Runner } from './runner/runner';
import { OWN_FILES, rootFromIngredient, type SharedFiles } from './urls';
import type { Choice } from './variants';

/** What ran out of time may only have waited for a slow network, so it is tried again after this. */
const RETRY_MS = 30_000;

/** One version of an ingredient's model, or of its templates. */
interface Version {
  context: Context;
  /** It is remembered, so that a page with many frames waits for a loop only once. */
  failure?: { error: RenderError; until: number };
}

/** Asks a `Runner` to load models and render templates, and starts a new context after each edit. */
export class PageRenderer {
  /** Loops, exits and uncaught errors, by ingredient. `OWN_FILES` stands for the helpers. */
  readonly lateErrors = new Map<string, RenderError>();
  readonly #runner: Runner<'pages'>;
  readonly #latest = new Map<string, Context>();

  /** @param sharedFiles Gets the files of other pantries that pages refer to. */
  constructor(
    private readonly options: ResolvedOptions,
    private readonly cache: BuildCache,
    private readonly sharedFiles: SharedFiles,
  ) {
    this.#runner = new Runner({ kind: 'pages', options, isLive: cache.isLive });
  }

  async variants(ingredient: Ingredient): Promise<string[]> {
    const model = await this.#modelContext(ingredient);
    return this.#runner.run('variants', { name: ingredient.name, model }, [model]);
  }

  async markup(ingredient: Ingredient, choice: Choice): Promise<string> {
    const request = await this.#request(ingredient, choice);
    return this.#runner.run('markup', request, [request.model, request.templates]);
  }

  async page(ingredient: Ingredient, choice: Choice, declared: PreviewFiles): Promise<string> {
    const { name, entryPoints } = ingredient;
    const urlOf = (file: string): string => `${rootFromIngredient(name)}${OWN_FILES}/${file}`;
    const file = entryFile(ingredient, 'preview') ?? declared.template;
    try {
      const request = {
        ...(await this.#request(ingredient, choice)),
        pageTemplate: file
          ? { file, language: languageOfEntryPoint('preview')!.id, isShared: !entryPoints.preview }
          : undefined,
        hasStyles: !!entryPoints.sass,
        hasScript: !!(entryPoints.previewScript ?? entryPoints.javaScript),
        shared: {
          styles: declared.styles ? [urlOf('preview.css')] : [],
          scripts: declared.script ? [urlOf('preview.js')] : [],
        },
      };
      const { html, files } = await this.#runner.run('page', request, [
        request.model,
        request.templates,
      ]);
      for (const [sitePath, asset] of files) this.sharedFiles.set(sitePath, asset);
      return html;
    } catch (error) {
      if (!(error instanceof VariantNotFoundError)) this.cache.markFailed(name);
      throw error;
    }
  }

  /** Reports a broken helpers module once, at the start. With `declared`, the pantry's own too. */
  async preload({ declared }: { declared: boolean }): Promise<void> {
    if (!declared && !this.options.helpers.some((each) => typeof each === 'string')) return;
    const context = this.#runner.createContext(undefined, {
      track: () => {},
      onError: (error) => this.lateErrors.set(OWN_FILES, error),
    });
    await this.#runner.run('preload', { context, declared }, [context]).catch((error) => {
      throw new Error(RenderError.of(error).describe(), { cause: error });
    });
  }

  /** Frees the memory of an ingredient that a build has finished. */
  forget({ name }: Ingredient): void {
    this.cache.delete(name);
    this.#runner.run('forget', name).catch(() => {});
  }

  /** Waits a little for what models have left running, so that `lateErrors` is complete. */
  settle(): Promise<void> {
    return this.#runner.run('settle', undefined);
  }

  close(): void {
    this.#runner.close();
  }

  async #request(ingredient: Ingredient, choice: Choice): Promise<MarkupRequest> {
    const { name, path, entryPoints } = ingredient;
    const template = templateFileOf(ingredient);
    const model = await this.#modelContext(ingredient);
    const templates = await this.#context(name, 'templates', template?.file, (track) => {
      // The page changes with any entry point that is added or removed.
      trackEntryPoints(ingredient, this.options, track);
      for (const each of [MARKER, STATIC]) track(childPath(path, each));
    });
    const choiceFile = childPath(path, entryPoints.model?.filename ?? MARKER);
    return { name, model, templates, template, choice, choiceFile };
  }

  #modelContext(ingredient: Ingredient): Promise<Context> {
    return this.#context(ingredient.name, 'model', entryFile(ingredient, 'model'), (track) =>
      trackEntryPoints(ingredient, this.options, track, ['model']),
    );
  }

  /** The same context, until a file that it has tracked changes. */
  async #context(
    name: string,
    kind: 'model' | 'templates',
    file: string | undefined,
    trackInputs: (track: Track) => void,
  ): Promise<Context> {
    const { context, failure } = await this.cache.get(name, `${kind} ${file}`, (track) => {
      if (this.cache.isLive) trackInputs(track);
      const onError = (error: RenderError): void => this.#fail(name, version, error);
      const version: Version = { context: this.#runner.createContext(file, { track, onError }) };
      const earlier = this.#latest.get(`${kind} ${name}`);
      if (earlier) this.#runner.deleteContext(earlier);
      this.#latest.set(`${kind} ${name}`, version.context);
      return version;
    });
    if (failure && Date.now() < failure.until) throw failure.error;
    return context;
  }

  #fail(name: string, version: Version, error: RenderError): void {
    const isFirst = !version.failure;
    const mayRetry = this.cache.isLive && error instanceof TimeoutError;
    version.failure = { error, until: mayRetry ? Date.now() + RETRY_MS : Infinity };
    this.lateErrors.set(name, error);
    if (isFirst) this.cache.markStale(name);
  }
}

function templateFileOf(ingredient: Ingredient): TemplateFile | undefined {
  const { language, filename } = templateOf(ingredient) ?? {};
  return (
    language && { file: realPath(childPath(ingredient.path, filename!)), language: language.id }
  );
}
