// The jobs that load models and render templates. `PageRenderer` sends them through a `Runner`.

import path from 'node:path';
import { assetUrl } from '../../assets/asset-names';
import { PREVIEW_PARTIAL } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import type { Layout, Subject, TemplateFile } from '../../examples/example';
import type { Track } from '../../fs/file-cache';
import { TEMPLATE_LANGUAGES, type TemplateLanguage } from '../../languages';
import { resolveModule } from '../../languages/javascript/modules/resolve';
import type { Render, RenderHost, RenderOptions } from '../../languages/template-engine';
import { trackEntryPoints } from './entry-files';
import { RenderError, TimeoutError } from './errors';
import type { ResolvedOptions } from './options';
import { PageFiles } from './page-files';
import {
  defaultPage,
  emptySlot,
  hasInnerDoctype,
  isDocument,
  withUrls,
  type PageAssets,
} from './page-html';
import { loadPeer } from './peers';
import { ownerOf, renderWithExamples, type LoadExample } from './render-calls';
import type { ExecutionContext, Supervisor } from './runner/messages';
import { sampleOf, type Sample } from './sample';
import type { SharedFiles } from './urls';
import { loadVariants, type ModelSelector, type VariantEntry, type Variants } from './variants';

/** How long a page waits for a model's timers, in case one throws. */
const TIMER_WAIT_MS = 50;
/** The same, at the end of a build. */
const FINAL_WAIT_MS = 1000;

const AS_IN_APPLICATION = { assetUrl: (name: unknown) => assetUrl(name), emptySlot: () => '' };

type BoundRender = (options: RenderOptions) => Promise<string>;

export interface ModelRequest {
  /** The ingredient's name. */
  name: string;
  ingredient: Ingredient;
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
  withSample?: boolean;
}

export interface Markup {
  html: string;
  sample: Sample | undefined;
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

  async variants(request: ModelRequest): Promise<VariantEntry[]> {
    return (await this.#variants(request)).list();
  }

  /** The HTML as an application would get it, with its URLs for assets and nothing in the slots. */
  async markup(request: MarkupRequest): Promise<Markup> {
    const subject = await this.#subject(request);
    const render = await this.#renderOf(request, subject);
    return this.supervisor.run(request.templateContext, async () => ({
      // This comes first, since a render may change the data.
      sample: request.withSample ? sampleOf(subject, request.template) : undefined,
      html: await this.#render(request, request.templateContext, render, AS_IN_APPLICATION),
    }));
  }

  async page(request: PageRequest): Promise<{ html: string; files: SharedFiles }> {
    const { name, pageTemplate, shared, modelContext, templateContext } = request;
    const subject = await this.#subject(request);
    const loadLayout = pageTemplate ? undefined : subject.layout;
    const layout = loadLayout && (await this.supervisor.run(modelContext, loadLayout));
    const render = await (pageTemplate
      ? this.#pageRenderOf(request, pageTemplate, subject)
      : this.#layoutRenderOf(request, layout, subject));
    const urls = urlsOf(request);
    const page = new PageFiles(name, this.options);
    const html = await this.supervisor.run(templateContext, async (track) => {
      const options = { assetUrl: page.assetUrls(track), emptySlot };
      const rendered = await this.#render(request, templateContext, render, options);
      const output = await page.withPublishedUrls(rendered, subject, track);
      if (pageTemplate) return withUrls(output, shared);
      // A layout loads the library's own scripts, and a component must not be started twice.
      if (layout) return withUrls(output, { ...urls, scripts: shared.scripts });
      return isDocument(output) ? withUrls(output, urls) : defaultPage(name, output, urls);
    });
    // The pantry's page template is for fragments. An ingredient that is a document is its own page.
    if (
      pageTemplate?.isShared &&
      hasInnerDoctype(html) &&
      isDocument((await this.markup(request)).html)
    )
      return this.page({ ...request, pageTemplate: undefined });
    return { html, files: page.files };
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
        engine.preload?.(this.#host(track), { withPantryHelpers }),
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

  /** Compiles the subject's template, and binds it to the subject's data. */
  async #renderOf(request: MarkupRequest, subject: Subject): Promise<BoundRender> {
    const { data, callBlock, template = request.template } = subject;
    if (!template) return () => Promise.resolve('');
    const render = await this.#compile(request, template);
    return (options) => render(template.macro ? { params: data, callBlock } : data, options);
  }

  /** The same, inside the layout that the example brings, if it has one. */
  async #layoutRenderOf(
    request: MarkupRequest,
    layout: Layout | undefined,
    subject: Subject,
  ): Promise<BoundRender> {
    const renderContent = await this.#renderOf(request, subject);
    if (!layout) return renderContent;
    const render = await this.#compile(request, layout.template);
    return async (options) => render(layout.dataWith(await renderContent(options)), options);
  }

  /** The same for a page template, in which `ingredient` is the subject. */
  async #pageRenderOf(
    request: PageRequest,
    page: TemplateFile,
    subject: Subject,
  ): Promise<BoundRender> {
    const { name, hasStyles, hasScript, template } = request;
    const own = { ingredientName: name, model: subject.data, hasStyles, hasScript };
    const data = { ...urlsOf(request), ...this.options.basePreviewModel, ...own };
    const includesTemplate =
      !subject.template &&
      template?.language === page.language &&
      languageOf(page).includeTakesData;
    const included = includesTemplate ? template.file : undefined;
    const render = await this.#compile(request, page, new Map([[PREVIEW_PARTIAL, included]]));
    if (included) return (options) => render(data, options);

    const compiling = this.#renderOf(request, subject);
    await compiling.catch(() => {});
    return async (options) => {
      const rendering = compiling.then((renderContent) => renderContent(options));
      const html = await rendering.catch(() => '');
      let isIncluded = false;
      const content = (): string => {
        isIncluded = true;
        return html;
      };
      const output = await render(data, { ...options, content });
      // An error counts only if the page includes the ingredient. It may call a macro instead.
      if (isIncluded) await rendering;
      return output;
    };
  }

  #compile(
    { name, templateContext }: MarkupRequest,
    template: TemplateFile,
    includes: RenderHost['includes'] = new Map(),
  ): Promise<Render> {
    const engine = languageOf(template).loadEngine();
    const key = JSON.stringify([template.file, template.macro, ...includes]);
    return this.#loadOnce(name, key, templateContext, (track) =>
      engine.compile(template, this.#host(track, includes)),
    );
  }

  #host(track: Track, includes: RenderHost['includes'] = new Map()): RenderHost {
    const { options } = this;
    const { name, folder, settings } = options;
    const helpers = options.helpers.map((each) =>
      typeof each === 'string' ? this.#helpersFile(each) : each,
    );
    return {
      pantry: { name, folder },
      settings,
      helpers,
      includes,
      track,
      loadPeer: (peer, purpose) => loadPeer([peer], options, purpose),
    };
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

  async #subject(request: MarkupRequest): Promise<Subject> {
    const { modelContext, selector, modelFile } = request;
    const variants = await this.#variants(request);
    return this.supervisor.run(modelContext, () => variants.select(selector, modelFile));
  }

  #variants({ name, ingredient, modelContext: context }: ModelRequest): Promise<Variants> {
    return this.#loadOnce(name, 'model', context, (track) =>
      this.#loadVariants(ingredient, this.options, context, track),
    );
  }

  #loadVariants(
    ingredient: Ingredient,
    options: ResolvedOptions,
    context: ExecutionContext,
    track: Track,
  ): Promise<Variants> {
    return loadVariants(ingredient, options, track, async ({ template, data }) => {
      const render = await languageOf(template!).loadEngine().compile(template!, this.#host(track));
      return this.#render(ingredient, context, (each) => render(data, each), AS_IN_APPLICATION);
    });
  }

  /** Renders with the examples that `rouxRender` asks for, which are loaded in `context`. */
  #render(
    { name }: { name: string },
    context: ExecutionContext,
    render: BoundRender,
    options: Omit<RenderOptions, 'dataFor'>,
  ): Promise<string> {
    const load: LoadExample = (file, variant) =>
      this.#loadOnce(name, JSON.stringify([context.id, file, variant]), context, async (track) => {
        const owner = await ownerOf(file, this.options);
        if (!owner) return undefined;
        trackEntryPoints(owner.ingredient, owner.options, track, ['model']);
        const variants = await this.#loadVariants(owner.ingredient, owner.options, context, track);
        return variants.select({ variant }, file);
      });
    const { memo } = this.options.settings;
    return renderWithExamples((dataFor) => render({ ...options, dataFor }), load, memo);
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
}

function languageOf({ language }: TemplateFile): TemplateLanguage {
  return TEMPLATE_LANGUAGES.find(({ id }) => id === language)!;
}

/** All the style sheets and scripts of a page. */
function urlsOf({ shared, hasStyles, hasScript }: PageRequest): PageAssets {
  return {
    styles: hasStyles ? [...shared.styles, 'assets/index.css'] : shared.styles,
    scripts: hasScript ? [...shared.scripts, 'assets/index.js'] : shared.scripts,
  };
}
