import { getOwn } from '../../core/model/collections';
import type { Ingredient } from '../../core/model/ingredient';
import type { Pantry } from '../../core/model/pantry';
import type { BuildCache } from '../render/build-cache';
import { RenderError } from '../render/errors';
import type { ResolvedOptions } from '../render/options';
import type { Markup } from '../render/page-jobs';
import type { Asset, Renderer } from '../render/renderer';
import { digest } from '../render/urls';
import type { ModelSelector } from '../render/variants';
import { PantryAnalyzer } from './analysis';
import { loadDocs } from './article';
import { renderDocsPage } from './docs-page';
import { LIST_SCRIPTS, listIngredients, loadReadme, renderIndexPage } from './index-page';
import { Page, type CatalogContext } from './page';
import { IMAGES_PATH, LIVE_URLS } from './page-urls';
import { BROWSER_FILES } from './views';

/** The catalog's pages and files for the live server. `static-site.ts` does the same for a build. */
export class LiveCatalog {
  readonly analyzer: PantryAnalyzer;
  readonly #sidebarVersions = new WeakMap<Pantry, string>();
  /** By the URL of the preview. */
  readonly #markup = new Map<string, { revision: number; markup: Markup }>();

  constructor(
    private readonly options: ResolvedOptions,
    private readonly cache: BuildCache,
    private readonly renderer: Renderer,
  ) {
    this.analyzer = new PantryAnalyzer(options, cache.watcher);
  }

  async docsPage({ name }: Ingredient): Promise<string> {
    const analysis = await this.analyzer.analysis();
    const ingredient = getOwn(analysis.pantry.ingredients, name);
    if (!ingredient) throw new RenderError(`The ingredient "${name}" no longer exists.`);
    return (await renderDocsPage(this.#context(analysis.pantry), ingredient, analysis)).html;
  }

  async indexPage(): Promise<string> {
    const context = this.#context(await this.analyzer.pantry());
    return (await renderIndexPage(context, await listIngredients(context))).html;
  }

  /** The file at `/@roux/<name>?<query>`, if it is one of the catalog's. */
  async file(name: string, query: URLSearchParams): Promise<Asset | undefined> {
    const script = LIST_SCRIPTS.get(name);
    if (script) {
      return { text: script(await listIngredients(this.#context(await this.analyzer.pantry()))) };
    }
    const file = name.startsWith(IMAGES_PATH)
      ? (await this.#imagesIn(query.get('in')))?.get(name.slice(IMAGES_PATH.length))
      : BROWSER_FILES.get(name);
    return file ? { file } : undefined;
  }

  /** The images in an ingredient's docs or, with no name, in the README. No others are served. */
  async #imagesIn(name: string | null): Promise<Map<string, string> | undefined> {
    const context = this.#context(await this.analyzer.pantry());
    const ingredient = name === null ? undefined : getOwn(context.pantry.ingredients, name);
    const article = await (name === null
      ? loadReadme(context)
      : ingredient && loadDocs(ingredient, this.cache));
    if (!article) return undefined;
    const page = new Page(context, article.title, ingredient);
    await page.renderArticle(article);
    return page.images;
  }

  #context(pantry: Pantry): CatalogContext {
    const { options, cache, renderer } = this;
    if (!this.#sidebarVersions.has(pantry))
      this.#sidebarVersions.set(pantry, digest(Object.keys(pantry.ingredients).join('\0')));
    return {
      options,
      pantry,
      cache,
      renderer,
      urls: LIVE_URLS,
      sidebarVersion: this.#sidebarVersions.get(pantry),
      renderMarkup: (ingredient, selector) => this.#cachedMarkup(ingredient, selector),
    };
  }

  /** Cached, since a template may generate random ids, and a page reloads whenever its HTML changes. */
  async #cachedMarkup(ingredient: Ingredient, selector: ModelSelector): Promise<Markup> {
    const key = LIVE_URLS.preview(ingredient.name, selector);
    const revision = this.cache.revisionOf(ingredient.name);
    if (this.#markup.get(key)?.revision !== revision) {
      const markup = await this.renderer.pages.markup(ingredient, selector, { withSample: true });
      if (this.#markup.get(key)?.revision !== revision) this.#markup.set(key, { revision, markup });
    }
    return this.#markup.get(key)!.markup;
  }
}
