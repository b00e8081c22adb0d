// The jobs that load models and render templates. `PageRenderer` sends them through a `Runner`.

import path from 'node:path';
import { assetUrl, findAsset, splitAssetName } from '../../assets/asset-names';
import { listPublicFiles, publicFileCandidates } from '../../assets/public-files';
import { urlPathOf } from '../../assets/url-path';
import { PREVIEW_PARTIAL } from '../../core/model/entry-points';
import { nearestName } from '../../core/model/hints';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { settingsFor } from '../../core/resolution/resolve-import';
import type { Track } from '../../fs/file-cache';
import { TEMPLATE_LANGUAGES } from '../../languages';
import { resolveModule } from '../../languages/javascript/modules/resolve';
import { ModuleScope } from '../../languages/javascript/modules/scope';
import type { Render, RenderHost } from '../../languages/template-engine';
import { RenderError, TimeoutError } from './errors';
import type { ResolvedOptions } from './options';
import {
  defaultPage,
  emptySlot,
  hasInnerDoctype,
  isDocument,
  withUrls,
  type PageAssets,
} from './page-html';
import type { ExecutionContext, Supervisor } from './runner/messages';
import { assetSitePath, rootFromIngredient, sharedSitePath, type SharedFiles } from './urls';
import { selectData, variantsOf, type ModelSelector } from './variants';

/** How long a page waits for a model's timers, in case one throws. */
const TIMER_WAIT_MS = 50;
/** The same, at the end of a build. */
const FINAL_WAIT_MS = 1000;

export interface TemplateFile {
  file: string;
  /** The id of its `TemplateLanguage`. */
  language: string;
}

export interface ModelRequest {
  /** The ingredient's name. */
  name: string;
  /** Its file is the model, if there is one. */
  modelContext: ExecutionContext;
}

export interface MarkupRequest extends ModelRequest {
  templateContext: ExecutionContext;
  /** The ingredient's own template. */
  template: TemplateFile | undefined;
  selector: ModelSelector;
  /** The file to name in the error, if the model lacks what is selected. */
  modelFile: string;
}

export interface PageRequest extends MarkupRequest {
  /** The template of the whole page, such as `preview.hbs`. Without one, the default page is used. */
  pageTemplate: (TemplateFile & { isShared: boolean }) | undefined;
  hasStyles: boolean;
  hasScript: boolean;
  /** The URLs of what the pantry declares for every preview. */
  shared: PageAssets;
}

/** Models and templates hold functions, so they stay here. Only text goes back to the caller. */
export class PageJobs {
  /** By ingredient, and then by what was loaded. An entry is valid for one context. */
  readonly #loaded = new Map<string, Map<string, { context: number; value: Promise<unknown> }>>();

  constructor(
    private readonly options: ResolvedOptions,
    private readonly supervisor: Supervisor,
  ) {}

  async variants(request: ModelRequest): Promise<string[]> {
    const model = await this.#model(request);
    return this.supervisor.run(request.modelContext, () => Object.keys(variantsOf(model)));
  }

  /** The HTML as an application would get it, with its URLs for assets and nothing in the slots. */
  async markup(request: MarkupRequest): Promise<string> {
    const render = await this.#template(request, request.template);
    const { data } = await this.#data(request);
    return this.supervisor.run(request.templateContext, () =>
      render(data, { assetUrl: (name) => assetUrl(name), emptySlot: () => '' }),
    );
  }

  async page(request: PageRequest): Promise<{ html: string; files: SharedFiles }> {
    const { name, pageTemplate, hasStyles, hasScript, shared } = request;
    const render = await this.#template(request, pageTemplate ?? request.template);
    const { data: model } = await this.#data(request);
    const urls = {
      styles: hasStyles ? [...shared.styles, 'assets/index.css'] : shared.styles,
      scripts: hasScript ? [...shared.scripts, 'assets/index.js'] : shared.scripts,
    };
    const files: SharedFiles = new Map();
    const html = await this.supervisor.run(request.templateContext, async (track) => {
      const options = { assetUrl: this.#assetUrls(name, files, track), emptySlot };
      if (!pageTemplate) {
        const markup = await render(model, options);
        return isDocument(markup) ? withUrls(markup, urls) : defaultPage(name, markup, urls);
      }
      const own = { ingredientName: name, model, hasStyles, hasScript };
      const page = await render({ ...urls, ...this.options.basePreviewModel, ...own }, options);
      return withUrls(page, shared);
    });
    // The pantry's page template is for fragments. An ingredient that is a document is its own page.
    if (pageTemplate?.isShared && hasInnerDoctype(html) && isDocument(await this.markup(request)))
      return this.page({ ...request, pageTemplate: undefined });
    return { html, files };
  }

  async preload({
    context,
    withPantryHelpers,
  }: {
    context: ExecutionContext;
    withPantryHelpers: boolean;
  }): Promise<void> {
    for (const language of TEMPLATE_LANGUAGES) {
      const engine = language.loadEngine();
      await this.supervisor.run(context, (track) =>
        engine.preload(this.#host(track), { withPantryHelpers }),
      );
    }
  }

  settle(): Promise<void> {
    return this.supervisor.waitForTimers(FINAL_WAIT_MS);
  }

  /** Frees what was loaded for an ingredient. */
  forget(name: string): void {
    this.#loaded.delete(name);
  }

  async #template(
    { name, templateContext, template: own }: MarkupRequest,
    template: TemplateFile | undefined,
  ): Promise<Render> {
    if (!template) return () => Promise.resolve('');
    const { file, language } = template;
    const engine = TEMPLATE_LANGUAGES.find(({ id }) => id === language)!.loadEngine();
    const includes = new Map(file === own?.file ? [] : [[PREVIEW_PARTIAL, own?.file]]);
    return this.#loadOnce(name, file, templateContext, (track) =>
      engine.compile(file, this.#host(track, includes)),
    );
  }

  #host(track: Track, includes: RenderHost['includes'] = new Map()): RenderHost {
    const { name, folder, settings } = this.options;
    const helpers = this.options.helpers.map((each) =>
      typeof each === 'string' ? this.#helpersFile(each) : each,
    );
    return { pantry: { name, folder }, settings, helpers, includes, track };
  }

  /** `given` is a path, with or without `./`, or else the name of a package. */
  #helpersFile(given: string): string {
    const { cwd, settings } = this.options;
    const importer = path.join(cwd, 'index.js');
    for (const specifier of [path.resolve(cwd, given), given]) {
      const found = resolveModule({ specifier, importer, isRequire: true }, settings);
      if (found) return found.file;
    }
    throw new RenderError(
      `The helpers module "${given}" is neither a file nor an installed package`,
    );
  }

  /** The result is wrapped, since a part of a model may be a promise that must not be awaited. */
  async #data(request: MarkupRequest): Promise<{ data: unknown }> {
    const model = await this.#model(request);
    return this.supervisor.run(request.modelContext, () => ({
      data: selectData(model, request.selector, request.modelFile),
    }));
  }

  /** The export of `model.js`, awaited (spec.md#model). */
  #model({ name, modelContext: context }: ModelRequest): Promise<unknown> {
    return this.#loadOnce(name, 'model', context, (track) =>
      context.file ? new ModuleScope(this.options.settings, track).importMain(context.file) : {},
    );
  }

  #loadOnce<T>(
    name: string,
    key: string,
    context: ExecutionContext,
    load: (track: Track) => T | Promise<T>,
  ): Promise<T> {
    if (!this.#loaded.has(name)) this.#loaded.set(name, new Map());
    const loaded = this.#loaded.get(name)!;
    const known = loaded.get(key);
    if (known?.context === context.id) return known.value as Promise<T>;

    const value = this.supervisor.run(context, load).then(async (result) => {
      await this.supervisor.waitForTimers(TIMER_WAIT_MS, context);
      return result;
    });
    loaded.set(key, { context: context.id, value });
    value.catch((error: unknown) => {
      if (error instanceof TimeoutError) this.supervisor.fail(context, error);
      if (loaded.get(key)?.value === value) loaded.delete(key);
    });
    return value;
  }

  /** `rouxAsset` for the pages of the ingredient `page`. Another pantry's file is added to `files`. */
  #assetUrls(
    page: string,
    files: SharedFiles,
    track: Track,
  ): (name: unknown, importer: string) => string {
    const { options } = this;
    return (name, importer) => {
      const { request, fragment } = splitAssetName(name);
      const asset = findAsset(request, settingsFor(importer, options.settings));
      if (!asset) throw new Error(`"${request}" is not in the assets of an ingredient.`);
      const { ingredient, segments, file } = asset;
      publicFileCandidates(ingredient, segments).forEach((candidate) => track(candidate));
      if (!file) {
        const nearest = nearestName(segments.join('/'), listPublicFiles(ingredient).keys());
        const hint =
          nearest && ` Did you mean "${ingredientPathOf(ingredient)}/assets/${nearest}"?`;
        throw new Error(`There is no public file "${request}".${hint ?? ''}`);
      }

      let sitePath =
        ingredient.pantryName === options.name && assetSitePath(ingredient.name, segments);
      if (!sitePath) files.set((sitePath = sharedSitePath(file, options)), { file });
      return rootFromIngredient(page) + urlPathOf(sitePath) + fragment;
    };
  }
}
