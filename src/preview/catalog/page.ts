import path from 'node:path';
import type { Ingredient } from '../../core/model/ingredient';
import type { Pantry } from '../../core/model/pantry';
import { positionFinder } from '../../languages/reference';
import type { BuildCache } from '../render/build-cache';
import { hasPreview } from '../render/entry-files';
import { RenderError, VariantNotFoundError } from '../render/errors';
import type { ResolvedOptions } from '../render/options';
import type { Markup } from '../render/page-jobs';
import type { Renderer } from '../render/renderer';
import { rootFromIngredient } from '../render/urls';
import type { ModelSelector } from '../render/variants';
import type { Article } from './article';
import { selectorOf, findImage, resolveLink, type PreviewTarget } from './links';
import type { PageUrls } from './page-urls';
import { attribute, escapeHtml, type Chunk, type Placeholder } from './sanitize-html';
import { renderInLayout, renderView, type PageView } from './views';

const ABSOLUTE_URL = /^([a-z][a-z\d+.-]*:|\/\/)/i;

/** What all the pages of one catalog share. */
export interface CatalogContext {
  options: ResolvedOptions;
  pantry: Pantry;
  cache: BuildCache;
  renderer: Renderer;
  urls: PageUrls;
  /** Changes when ingredients are added or removed, so that open pages reload their sidebar. */
  sidebarVersion?: string;
  /** The HTML of an ingredient's own template, and its data. The live server caches it. */
  renderMarkup(ingredient: Ingredient, selector: ModelSelector): Promise<Markup>;
}

export interface RenderedPage {
  html: string;
  page: Page;
  article: Article | undefined;
}

/**
 * The home page or a docs page, while it is rendered. It collects the previews and images that it
 * refers to, so that a build can write them.
 */
export class Page {
  /** By URL, relative to the catalog's root. */
  readonly previews = new Map<string, PreviewTarget>();
  /** The real path of each image, by its path in the package. */
  readonly images = new Map<string, string>();
  /** An error for each variant that the Markdown names and the model does not have. */
  readonly missingVariants: RenderError[] = [];
  /** An error for each of the model's variants that does not render, by URL. */
  readonly brokenVariants = new Map<string, RenderError>();
  /** The relative URL of the catalog's root. */
  readonly root: string;
  #frameCount = 0;

  constructor(
    readonly context: CatalogContext,
    readonly title: string,
    private readonly ingredient?: Ingredient,
  ) {
    this.root = rootFromIngredient(ingredient?.name ?? '');
  }

  /** The whole document. */
  render(view: PageView, data: object): string {
    const { title, root, ingredient } = this;
    const { pantry, urls, sidebarVersion } = this.context;
    const layout = { title, root, sidebarVersion, homeUrl: root + urls.index };
    return renderInLayout(
      view,
      { ...layout, pantryName: pantry.name, name: ingredient?.name },
      data,
    );
  }

  /** The page that a build writes instead of a broken variant's preview. */
  renderError(error: RenderError): string {
    return this.render('error', error.forPage(this.context.options.folder));
  }

  /** Records that this page needs a preview, and returns the URL to use for it. */
  addPreview(ingredient: Ingredient, selector: ModelSelector): string {
    const url = this.context.urls.preview(ingredient.name, selector);
    this.previews.set(url, { ingredient, selector });
    return this.root + url;
  }

  renderFrame(selector: ModelSelector): string {
    return renderView('frame', {
      url: this.addPreview(this.ingredient!, selector),
      number: ++this.#frameCount,
      title: this.title,
      selector: Object.values(selector).join(', '),
    });
  }

  /** The article's HTML, with its links, images and `<preview>` tags filled in. */
  async renderArticle(article: Article): Promise<{ intro: string; body: string }> {
    const join = async (chunks: readonly Chunk[]): Promise<string> => {
      let html = '';
      for (const chunk of chunks) {
        if (typeof chunk === 'object') html += await this.#fill(chunk, article);
        else html += typeof chunk === 'string' ? chunk : chunk();
      }
      return html;
    };
    const [intro, body] = [await join(article.intro), await join(article.body)];
    if (!article.continuation) return { intro, body };
    const more = await this.renderArticle(article.continuation);
    return (intro + body).trim() === '' ? more : { intro, body: body + more.intro + more.body };
  }

  /** A broken link or a remote image is replaced by its text. */
  async #fill(placeholder: Placeholder, article: Article): Promise<string> {
    if (placeholder.kind === 'preview') return this.#embedPreview(placeholder, article);
    const url = await this.#rewriteUrl(placeholder, article);
    if (placeholder.kind !== 'image') return attribute(placeholder.kind, url);
    const { alt, attributes } = placeholder;
    if (!url) return escapeHtml(alt);
    return `<img${attribute('src', url)}${attribute('alt', alt)}${attributes}>`;
  }

  async #embedPreview(tag: Placeholder & { kind: 'preview' }, article: Article): Promise<string> {
    const { ingredient } = this;
    if (!ingredient) return escapeHtml(tag.source);
    const selector = selectorOf(tag.variant, tag.modelPath);
    const error = await this.#checkVariant({ ingredient, selector }, tag, article);
    if (error) return errorNotice(error);
    // An ingredient with no template may still draw itself with its script.
    const canShow =
      hasPreview(ingredient, this.context.options) || ingredient.entryPoints.javaScript;
    return canShow ? this.renderFrame(selector) : '';
  }

  /** The catalog's URL for a URL in the Markdown, or `undefined` if it has none. */
  async #rewriteUrl(
    placeholder: Placeholder & { url: string },
    article: Article,
  ): Promise<string | undefined> {
    const { options, pantry, urls } = this.context;
    const { url, kind } = placeholder;
    if (ABSOLUTE_URL.test(url)) return kind === 'href' || /^data:/i.test(url) ? url : undefined;
    if (kind === 'href' && url.startsWith('#')) return url;

    const target = resolveLink(url, article.file, pantry, options.folder);
    if (!target || (kind !== 'href' && !['asset', 'image'].includes(target.kind))) return undefined;
    switch (target.kind) {
      case 'index':
        return this.root + urls.index + target.hash;
      case 'docs':
        return this.root + urls.docs(target.name) + target.hash;
      case 'asset':
        return this.root + target.url + target.hash;
      case 'preview':
        if (await this.#checkVariant(target, placeholder, article)) return undefined;
        return this.addPreview(target.ingredient, target.selector) + target.hash;
      case 'image':
        return this.#addImage(target.segments)?.concat(target.hash);
    }
  }

  #addImage(segments: readonly string[]): string | undefined {
    const { options, cache, urls } = this.context;
    cache.watcher?.add(path.join(options.folder, ...segments));
    const image = findImage(options.folder, segments);
    if (!image) return undefined;
    const name = segments.join('/');
    this.images.set(name, image.file);
    const query = { ...(this.ingredient && { in: this.ingredient.name }), v: `${image.mtimeMs}` };
    return this.root + urls.image(name, query);
  }

  /** Returns an error if the model has no such variant. The preview itself shows other errors. */
  async #checkVariant(
    { ingredient, selector }: PreviewTarget,
    { line, source }: Placeholder,
    { file, markdown }: Article,
  ): Promise<RenderError | undefined> {
    const cause = await this.context.renderMarkup(ingredient, selector).catch((e: unknown) => e);
    if (!(cause instanceof VariantNotFoundError)) return undefined;
    const blockStart = markdown.split('\n', line - 1).join('\n').length;
    const offset = markdown.indexOf(source.split('\n', 1)[0]!, blockStart);
    const position = offset === -1 ? { line, column: 1 } : positionFinder(markdown)(offset);
    const error = new RenderError(cause.message, file, position);
    this.missingVariants.push(error);
    return error;
  }
}

export function frontMatterErrors(article: Article | undefined): RenderError[] {
  const error = article?.error;
  return error ? [new RenderError(error.message, article.file, error)] : [];
}

/** An error at a position in the page's own Markdown file. */
export function errorNotice(error: RenderError): string {
  const { file, position } = error;
  const location = `${path.basename(file!)}:${position!.line}:${position!.column}`;
  const { message } = error.forPage(path.dirname(file!));
  return `<span class="error"><code>${escapeHtml(location)}</code> ${escapeHtml(message)}</span>`;
}
