import path from 'node:path';
import { realPath } from '../../fs/disk';
import type { Ingredient } from '../../core/model/ingredient';
import type { Pantry } from '../../core/model/pantry';
import { positionFinder } from '../../languages/reference';
import type { Project } from '../render/project';
import { RenderError, VariantNotFoundError, withRelativePaths } from '../render/failure';
import type { Track } from '../render/outputs';
import { rootFromIngredient } from '../render/urls';
import type { Choice } from '../render/variants';
import type { Addresses } from './addresses';
import type { Article } from './article';
import { choiceOf, findPicture, targetOf, type PreviewTarget } from './docs-links';
import { attribute, escapeHtml, type Piece, type Slot } from './pieces';
import { renderPage, renderView } from './views';

const REMOTE = /^([a-z][a-z\d+.-]*:|\/\/)/i;

/** What the pages of one catalog share. */
export interface Surroundings {
  project: Project;
  pantry: Pantry;
  addresses: Addresses;
  /** Changes when ingredients come or go, so that an open page gets a new sidebar. */
  edition?: string;
  watch: Track;
  variantsOf(ingredient: Ingredient): Promise<string[]>;
  markupOf(ingredient: Ingredient, choice: Choice): Promise<string>;
  previewOf(ingredient: Ingredient, choice: Choice): Promise<string>;
}

export interface Source {
  file: string;
  article: Article;
}

/** The index, or an ingredient's docs page, in the making. It notes all that it refers to. */
export class Page {
  /** Each by its URL from the root. */
  readonly previews = new Map<string, PreviewTarget>();
  /** The files, by their way from the package's folder. */
  readonly pictures = new Map<string, string>();
  /** The variants that the docs name, and the model does not have. */
  readonly faults: RenderError[] = [];
  /** The variants that are listed and do not render, each by its URL from the root. */
  readonly brokenVariants = new Map<string, RenderError>();
  readonly root: string;
  #frames = 0;

  constructor(
    readonly around: Surroundings,
    readonly title: string,
    private readonly ingredient?: Ingredient,
  ) {
    this.root = rootFromIngredient(ingredient?.name ?? '');
  }

  render(view: 'index' | 'docs' | 'failure', context: object): string {
    const { title, root, ingredient, around } = this;
    const [pantryName, home] = [around.pantry.name, root + around.addresses.index];
    const layout = { pantryName, title, root, home, name: ingredient?.name };
    return renderPage(view, { ...layout, edition: around.edition }, context);
  }

  /** A page to stand in the place of a variant's preview. */
  renderFailure(failure: RenderError): string {
    const { folder } = this.around.project;
    const where = failure.where(realPath(folder));
    return this.render('failure', { message: withRelativePaths(failure.message, folder), where });
  }

  previewUrl(ingredient: Ingredient, choice: Choice): string {
    const url = this.around.addresses.preview(ingredient.name, choice);
    this.previews.set(url, { ingredient, choice });
    return this.root + url;
  }

  frame(choice: Choice): string {
    return renderView('frame', {
      url: this.previewUrl(this.ingredient!, choice),
      number: ++this.#frames,
      title: this.title,
      choice: Object.values(choice).join(', '),
    });
  }

  /** Some of an article, as HTML. */
  async fill(pieces: readonly Piece[], source: Source): Promise<string> {
    let html = '';
    for (const piece of pieces) {
      if (typeof piece === 'object') html += await this.#fillSlot(piece, source);
      else html += typeof piece === 'string' ? piece : piece();
    }
    return html;
  }

  /** A link that would break, and a picture from the network, leave only their text. */
  async #fillSlot(slot: Slot, source: Source): Promise<string> {
    if (slot.kind === 'preview') return this.#embed(slot, source);
    const { kind, url: written } = slot;
    const isKept =
      kind === 'href' ? REMOTE.test(written) || written[0] === '#' : /^data:/i.test(written);
    const url = isKept ? written : await this.#follow(written, slot, source);
    if (slot.kind !== 'picture') return attribute(kind, url);
    if (!url) return escapeHtml(slot.alt);
    return `<img${attribute('src', url)}${attribute('alt', slot.alt)}${slot.attributes}>`;
  }

  async #embed(slot: Slot & { kind: 'preview' }, source: Source): Promise<string> {
    const { ingredient } = this;
    if (!ingredient) return escapeHtml(slot.written);
    const choice = choiceOf(slot.variant, slot.modelPath);
    const fault = await this.#verify({ ingredient, choice }, slot, source);
    // A script may draw all that there is to see.
    const canShow = hasPreview(ingredient) || ingredient.entryPoints.javaScript;
    if (!fault) return canShow ? this.frame(choice) : '';
    return faultNotice(fault, ingredient.path);
  }

  async #follow(written: string, slot: Slot, source: Source): Promise<string | undefined> {
    const { project, pantry, addresses } = this.around;
    if (REMOTE.test(written)) return undefined;
    const target = targetOf(written, source.file, pantry, project.folder);
    if (!target || (slot.kind !== 'href' && !['asset', 'picture'].includes(target.kind)))
      return undefined;
    const { root } = this;
    switch (target.kind) {
      case 'home':
        return root + addresses.index + target.hash;
      case 'docs':
        return root + addresses.docs(target.name) + target.hash;
      case 'asset':
        return root + target.url + target.hash;
      case 'preview':
        if (await this.#verify(target, slot, source)) return undefined;
        return this.previewUrl(target.ingredient, target.choice) + target.hash;
      case 'picture': {
        this.around.watch(path.join(project.folder, ...target.way));
        const picture = findPicture(project.folder, target.way);
        if (!picture) return undefined;
        const way = target.way.join('/');
        this.pictures.set(way, picture.file);
        const query = {
          ...(this.ingredient && { in: this.ingredient.name }),
          v: `${picture.changed}`,
        };
        return root + addresses.picture(way, query) + target.hash;
      }
    }
  }

  /** Any other failure is the preview's own to show. */
  async #verify(
    { ingredient, choice }: PreviewTarget,
    slot: Slot,
    { file, article }: Source,
  ): Promise<RenderError | undefined> {
    const error = await this.around.markupOf(ingredient, choice).catch((each: unknown) => each);
    if (!(error instanceof VariantNotFoundError)) return undefined;
    const start = article.source.split('\n', slot.line - 1).join('\n').length;
    const offset = article.source.indexOf(slot.written.split('\n', 1)[0]!, start);
    const place =
      offset === -1 ? { line: slot.line, column: 1 } : positionFinder(article.source)(offset);
    const fault = new RenderError(error.message, file, place);
    this.faults.push(fault);
    return fault;
  }
}

export function frontMatterFaults(source: Source | undefined): RenderError[] {
  const fault = source?.article.fault;
  return fault ? [new RenderError(fault.message, source.file, fault)] : [];
}

export function faultNotice(fault: RenderError, folder: string): string {
  const where = escapeHtml(fault.where(folder)!);
  return `<span class="fault"><code>${where}</code> ${escapeHtml(withRelativePaths(fault.message, folder))}</span>`;
}

/** An ingredient without one is a guide. */
export function hasPreview({ entryPoints }: Ingredient): boolean {
  return !!(entryPoints.handlebars ?? entryPoints.preview ?? entryPoints.previewScript);
}
