import once from 'lodash/once';
import type { Ingredient } from '../../core/model/ingredient';
import type { Pantry } from '../../core/model/pantry';
import { getOwn } from '../../core/model/collections';
import type { Project } from '../render/project';
import { RenderError } from '../render/failure';
import type { Outputs } from '../render/outputs';
import type { Asset, Renderer } from '../render/renderer';
import { digest, OWN_FILES } from '../render/urls';
import type { Choice } from '../render/variants';
import { PICTURES, type Addresses } from './addresses';
import { Analyst, type Analysis } from './analysis';
import type { PreviewTarget } from './docs-links';
import { docsPage } from './docs-page';
import { indexPage } from './index-page';
import { Library } from './library';
import { LISTING_SCRIPTS, type Entry } from './listing';
import { frontMatterFaults, Page, type Source, type Surroundings } from './page';
import { BROWSER_FILES } from './views';

/** A part of a static site. Each key is a `/`-separated file name; other parts may have it too. */
export interface SitePart {
  files: Map<string, Asset>;
  /** The previews that those files frame or link to. */
  previews: Map<string, PreviewTarget>;
  /** What is wrong, and stops no build. The pages say it too. */
  warnings: RenderError[];
}

/** A static site, from one walk of the pantry. */
export interface SitePlan {
  pantry: Pantry;
  shared(): Promise<SitePart>;
  /** Rejects if the ingredient's docs are broken. */
  partOf(ingredient: Ingredient): Promise<SitePart>;
}

interface Made {
  page: Page;
  source: Source | undefined;
  html: string;
}

/** The pages around the previews, for the server and the static build alike. */
export class Catalog {
  readonly #analyst: Analyst;
  readonly #library: Library;
  readonly #shownMarkup = new Map<string, { revision: number; markup: string }>();
  #edition: { pantry: Pantry; mark: string } | undefined;

  constructor(
    private readonly project: Project,
    private readonly outputs: Outputs,
    private readonly addresses: Addresses,
    private readonly renderer: Renderer,
  ) {
    this.#analyst = new Analyst(project, outputs);
    this.#library = new Library(outputs, addresses);
  }

  analysis(): Promise<Analysis> {
    return this.#analyst.analysis();
  }

  async indexPage(): Promise<string> {
    const pantry = await this.#analyst.pantry();
    return (await this.#index(this.#live(pantry), await this.#library.entries(pantry))).html;
  }

  async docsPage({ name }: Ingredient): Promise<string> {
    const analysis = await this.analysis();
    const ingredient = getOwn(analysis.pantry.ingredients, name);
    if (!ingredient) throw new RenderError(`The ingredient "${name}" is gone.`);
    return (await this.#docs(this.#live(analysis.pantry), ingredient, analysis)).html;
  }

  /** What `/@roux/<name>?<query>` is, if it is the catalog's. */
  async ownFile(name: string, query: URLSearchParams): Promise<Asset | undefined> {
    const script = LISTING_SCRIPTS.get(name);
    if (script) return { text: script(await this.#library.entries(await this.#analyst.pantry())) };
    const file = name.startsWith(PICTURES)
      ? (await this.#picturesIn(query.get('in')))?.get(name.slice(PICTURES.length))
      : BROWSER_FILES.get(name);
    return file ? { file } : undefined;
  }

  async plan(): Promise<SitePlan> {
    const pantry = await this.#analyst.pantry();
    // Not awaited here, so that the compilers can start meanwhile.
    const analysis = once(() => this.analysis());
    const around = this.#surroundings(pantry);
    return {
      pantry,
      shared: async () => {
        const entries = await this.#library.entries(pantry);
        const part = sitePartOf(this.addresses.index, await this.#index(around, entries));
        for (const [name, file] of BROWSER_FILES) part.files.set(`${OWN_FILES}/${name}`, { file });
        for (const [name, script] of LISTING_SCRIPTS) {
          part.files.set(`${OWN_FILES}/${name}`, { text: script(entries) });
        }
        return part;
      },
      partOf: async (ingredient) => {
        const made = await this.#docs(around, ingredient, await analysis());
        if (made.page.faults[0]) throw made.page.faults[0];
        // A guide frames none, but has the address all the same.
        made.page.previewUrl(ingredient, {});
        return sitePartOf(this.addresses.docs(ingredient.name), made);
      },
    };
  }

  async #index(around: Surroundings, entries: readonly Entry[]): Promise<Made> {
    const { name, path: root } = around.pantry;
    const readme = await this.#library.readme([this.project.folder, root]);
    const page = new Page(around, readme ? readme.article.title || name : 'Ingredients');
    return { page, source: readme, html: await indexPage(page, entries, readme) };
  }

  async #docs(around: Surroundings, ingredient: Ingredient, analysis: Analysis): Promise<Made> {
    const docs = await this.#library.docsOf(ingredient);
    const page = new Page(around, docs.title, ingredient);
    const html = await docsPage(page, ingredient, docs, analysis.factsOf(ingredient));
    return { page, source: docs, html };
  }

  /** Those that an ingredient's docs refer to or, with no name, the README. */
  async #picturesIn(name: string | null): Promise<Map<string, string> | undefined> {
    const pantry = await this.#analyst.pantry();
    if (name === null) return (await this.#index(this.#live(pantry), [])).page.pictures;
    const ingredient = getOwn(pantry.ingredients, name);
    if (!ingredient) return undefined;
    const docs = await this.#library.docsOf(ingredient);
    const page = new Page(this.#live(pantry), docs.title, ingredient);
    await page.fill([...docs.article.lead, ...docs.article.rest], docs);
    return page.pictures;
  }

  #surroundings(pantry: Pantry): Surroundings {
    const { project, addresses, outputs, renderer } = this;
    return {
      project,
      pantry,
      addresses,
      watch: (input) => outputs.watcher?.add(input),
      variantsOf: (ingredient) => renderer.variants(ingredient),
      markupOf: (ingredient, choice) => renderer.markup(ingredient, choice),
      previewOf: (ingredient, choice) => renderer.preview(ingredient, choice),
    };
  }

  #live(pantry: Pantry): Surroundings {
    if (this.#edition?.pantry !== pantry) {
      this.#edition = { pantry, mark: digest(Object.keys(pantry.ingredients).join('\0')) };
    }
    return {
      ...this.#surroundings(pantry),
      edition: this.#edition.mark,
      markupOf: (...args) => this.#steadyMarkup(...args),
    };
  }

  /** An open page reloads when its text changes, as it always would with a helper that makes up ids. */
  async #steadyMarkup(ingredient: Ingredient, choice: Choice): Promise<string> {
    const key = this.addresses.preview(ingredient.name, choice);
    const revision = this.outputs.revisionOf(ingredient.name);
    if (this.#shownMarkup.get(key)?.revision !== revision) {
      const markup = await this.renderer.markup(ingredient, choice);
      if (this.#shownMarkup.get(key)?.revision !== revision)
        this.#shownMarkup.set(key, { revision, markup });
    }
    return this.#shownMarkup.get(key)!.markup;
  }
}

function sitePartOf(url: string, { page, source, html }: Made): SitePart {
  const files = new Map<string, Asset>([[decodeURIComponent(url), { text: html }]]);
  for (const [way, file] of page.pictures) files.set(`${OWN_FILES}/${PICTURES}${way}`, { file });
  for (const [each, failure] of page.brokenVariants) {
    // One that the docs embed or link to has to render.
    if (!page.previews.has(each))
      files.set(decodeURIComponent(each), { text: page.renderFailure(failure) });
  }
  const previews = [...page.previews].map(
    ([each, target]) => [decodeURIComponent(each), target] as const,
  );
  const warnings = [...frontMatterFaults(source), ...page.faults, ...page.brokenVariants.values()];
  return { files, previews: new Map(previews), warnings };
}
