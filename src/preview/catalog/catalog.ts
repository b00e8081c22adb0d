import groupBy from 'lodash/groupBy';
import { runAsync, type Task } from '../../io/task';
import { TimeSlice } from '../../io/time-slice';
import type { Ingredient } from '../../model/ingredient';
import type { Pantry } from '../../model/pantry';
import { getOwn } from '../../model/records';
import { documentOf } from '../../search/document';
import type { SearchDocument } from '../../search/search-index';
import type { Project } from '../project';
import { Failure } from '../render/failure';
import type { Outputs } from '../render/outputs';
import type { Asset, Renderer } from '../render/renderer';
import { digest, OWN_FILES, rootFrom, type Addresses, type Choice } from './addresses';
import { Analyst, type Analysis } from './analysis';
import { docsPage, type DocsPage } from './docs-page';
import { BROWSER_FILES, renderPage } from './views';

export interface IndexPage {
  html: string;
  /** A script, not JSON, so that search works from a `file:` URL too. */
  searchScript: string;
}

/** A part of a static site. Each key is a `/`-separated file name; other parts may have it too. */
export interface SitePart {
  files: Map<string, Asset>;
  /** The previews that those files frame or link to. */
  previews: Map<string, { ingredient: Ingredient; choice: Choice }>;
}

/** A static site, from one walk of the pantry. */
export interface SitePlan {
  pantry: Pantry;
  shared(): Promise<SitePart>;
  /** Rejects if the ingredient's docs are broken. */
  partOf(ingredient: Ingredient): Promise<SitePart>;
}

/** The pages around the previews, for the server and the static build alike. */
export class Catalog {
  readonly #analyst: Analyst;

  constructor(
    project: Project,
    outputs: Outputs,
    private readonly addresses: Addresses,
    readonly renderer?: Renderer,
  ) {
    this.#analyst = new Analyst(project, outputs);
  }

  async indexPage(): Promise<string> {
    return (await this.index()).html;
  }

  async docsPage({ name }: Ingredient): Promise<string> {
    return this.docs(name, await this.analysis()).html;
  }

  /** What `/@roux/<name>?<query>` is, if it is the catalog's. */
  async ownFile(name: string, query: URLSearchParams): Promise<Asset | undefined> {
    void query;
    if (name === 'search.js') return { text: (await this.index()).searchScript };
    const file = BROWSER_FILES.get(name);
    return file ? { file } : undefined;
  }

  async plan(): Promise<SitePlan> {
    const analysis = await this.analysis();
    const { addresses } = this;
    return {
      pantry: analysis.pantry,
      shared: async () => {
        const { html, searchScript } = await runAsync(this.#index(analysis.pantry));
        const files = new Map<string, Asset>([
          [addresses.index, { text: html }],
          [`${OWN_FILES}/search.js`, { text: searchScript }],
        ]);
        for (const [name, file] of BROWSER_FILES)
          if (name !== 'live.js') files.set(`${OWN_FILES}/${name}`, { file });
        return { files, previews: new Map() };
      },
      partOf: async (own) => {
        const { html, variants } = await Promise.resolve(this.docs(own.name, analysis));
        return {
          files: new Map([[decodeURIComponent(addresses.docs(own.name)), { text: html }]]),
          previews: new Map(
            [{ ingredient: own, modelPath: '' }, ...variants].map(({ ingredient, modelPath }) => [
              decodeURIComponent(addresses.preview(ingredient.name, modelPath)),
              { ingredient, choice: modelPath ? { modelPath } : {} },
            ]),
          ),
        };
      },
    };
  }

  analysis(): Promise<Analysis> {
    return this.#analyst.analysis();
  }

  async index(): Promise<IndexPage> {
    return runAsync(this.#index(await this.#analyst.pantry()));
  }

  docs(name: string, analysis: Analysis): DocsPage {
    const ingredient = getOwn(analysis.pantry.ingredients, name);
    if (!ingredient) throw new Failure(`The ingredient "${name}" is gone.`);
    return docsPage(ingredient, analysis, this.addresses);
  }

  *#index(pantry: Pantry): Task<IndexPage> {
    const slice = new TimeSlice();
    const documents: (SearchDocument & { url: string })[] = [];
    for (const ingredient of Object.values(pantry.ingredients)) {
      documents.push({ ...documentOf(ingredient), url: this.addresses.docs(ingredient.name) });
      yield* slice.pauseIfSpent();
    }

    const searchScript = `window.rouxDocuments = ${JSON.stringify(documents).replaceAll('<', '\\u003c')};\n`;
    // The slash keeps `__proto__` and `2` from being special as keys.
    const byGroup = groupBy(documents, ({ name }) => `/${name.split('/').slice(0, -1).join('/')}`);
    const groups = Object.keys(byGroup)
      .sort()
      .map((key) => ({ name: key.slice(1), ingredients: byGroup[key] }));
    const root = rootFrom(0);
    const html = renderPage(
      'index',
      { pantryName: pantry.name, title: 'Ingredients', root, home: root + this.addresses.index },
      {
        groups,
        count: `${documents.length} ingredient${documents.length === 1 ? '' : 's'}`,
        searchVersion: digest(searchScript),
      },
    );
    return { html, searchScript };
  }
}
