import { STATIC } from '../../assets/public-files';
import type { PreviewFiles } from '../../core/declarations/declarations';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import type { TemplateFile } from '../../examples/example';
import { childPath, pathIn, realPath } from '../../fs/disk';
import type { Track } from '../../fs/file-cache';
import { templateOf } from '../../languages';
import { PantryLanguages } from '../../languages/pantry-languages';
import { SHARED_SCOPE, type BuildCache } from './build-cache';
import { entryFile, readPackage, trackEntryPoints } from './entry-files';
import { RenderError, TimeoutError, VariantNotFoundError } from './errors';
import type { ResolvedOptions } from './options';
import type { Markup, MarkupRequest } from './page-jobs';
import type { ExecutionContext } from './runner/messages';
import { Runner } from './runner/runner';
import { INTERNAL_FOLDER, rootFromIngredient, type SharedFiles } from './urls';
import type { ModelSelector, VariantEntry } from './variants';

/** What ran out of time may only have waited for a slow network, so it is tried again after this. */
const RETRY_MS = 30_000;

/** One version of an ingredient's model, or of its templates. */
interface Version {
  context: ExecutionContext;
  /** It is remembered, so that a page with many frames waits for a loop only once. */
  failure?: { error: RenderError; until: number };
}

/** Asks a `Runner` to load models and render templates, and starts a new context after each edit. */
export class PageRenderer {
  /** Loops, exits and uncaught errors, by ingredient. Those of helpers are under `SHARED_SCOPE`. */
  readonly lateErrors = new Map<string, RenderError>();
  readonly #runner: Runner<'pages'>;
  readonly #latest = new Map<string, ExecutionContext>();

  /** @param sharedFiles Gets the files of other pantries that pages refer to. */
  constructor(
    private readonly options: ResolvedOptions,
    private readonly cache: BuildCache,
    private readonly sharedFiles: SharedFiles,
  ) {
    this.#runner = new Runner({ kind: 'pages', options, isLive: cache.isLive });
  }

  /** The model's variants in its order, and then the examples. */
  async variants(ingredient: Ingredient): Promise<VariantEntry[]> {
    const modelContext = await this.#modelContext(ingredient);
    const request = { name: ingredient.name, ingredient, modelContext };
    return this.#runner.run('variants', request, [modelContext]);
  }

  /** What the ingredient's own template renders, with no page around it; `''` if it has none. */
  async markup(
    ingredient: Ingredient,
    selector: ModelSelector,
    { withSample = false } = {},
  ): Promise<Markup> {
    const request = { ...(await this.#request(ingredient, selector)), withSample };
    return this.#runner.run('markup', request, [request.modelContext, request.templateContext]);
  }

  async page(
    ingredient: Ingredient,
    selector: ModelSelector,
    shared: PreviewFiles,
  ): Promise<string> {
    const { name, entryPoints } = ingredient;
    const urlOf = (file: string): string => `${rootFromIngredient(name)}${INTERNAL_FOLDER}/${file}`;
    const file = entryFile(ingredient, 'preview') ?? shared.template;
    try {
      const request = {
        ...(await this.#request(ingredient, selector)),
        pageTemplate: file
          ? { file, language: this.#pageLanguageOf(file), isShared: !entryPoints.preview }
          : undefined,
        hasStyles: !!entryPoints.sass,
        hasScript: !!(entryPoints.previewScript ?? entryPoints.javaScript),
        shared: {
          styles: shared.styles ? [urlOf('preview.css')] : [],
          scripts: shared.script ? [urlOf('preview.js')] : [],
        },
      };
      const { html, files } = await this.#runner.run('page', request, [
        request.modelContext,
        request.templateContext,
      ]);
      for (const [sitePath, asset] of files) this.sharedFiles.set(sitePath, asset);
      return html;
    } catch (error) {
      if (!(error instanceof VariantNotFoundError)) this.cache.markFailed(name);
      throw error;
    }
  }

  /** Starts the child process, which otherwise waits for the first job. */
  start(): void {
    this.settle().catch(() => {});
  }

  /** Reports a broken helpers module once, at the start. */
  async preload({ withPantryHelpers }: { withPantryHelpers: boolean }): Promise<void> {
    if (!withPantryHelpers && !this.options.helpers.some((each) => typeof each === 'string'))
      return;
    const context = this.#runner.createContext(undefined, {
      track: () => {},
      onError: (error) => this.lateErrors.set(SHARED_SCOPE, error),
    });
    await this.#runner.run('preload', { context, withPantryHelpers }, [context]).catch((error) => {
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

  async #request(ingredient: Ingredient, selector: ModelSelector): Promise<MarkupRequest> {
    const { name, path, entryPoints } = ingredient;
    const template = templateFileOf(ingredient);
    const modelContext = await this.#modelContext(ingredient);
    const templateContext = await this.#context(name, 'templates', template?.file, (track) => {
      // The page changes with any entry point that is added or removed.
      trackEntryPoints(ingredient, this.options, track);
      for (const each of [INGREDIENT_FILE, STATIC]) track(childPath(path, each));
    });
    const modelFile = childPath(path, entryPoints.model?.filename ?? INGREDIENT_FILE);
    return { name, ingredient, modelContext, templateContext, template, selector, modelFile };
  }

  #pageLanguageOf(file: string): string {
    return new PantryLanguages(readPackage(this.options, () => {})).ofPage(file).id;
  }

  #modelContext(ingredient: Ingredient): Promise<ExecutionContext> {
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
  ): Promise<ExecutionContext> {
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
  return language && { file: realPath(pathIn(ingredient.path, filename!)), language: language.id };
}
