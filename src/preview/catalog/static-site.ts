// The catalog's pages and files for a static build. `live-catalog.ts` does the same for the server.

import once from 'lodash/once';
import type { Ingredient } from '../../core/model/ingredient';
import type { Pantry } from '../../core/model/pantry';
import type { BuildCache } from '../render/build-cache';
import type { RenderError } from '../render/errors';
import type { ResolvedOptions } from '../render/options';
import type { Asset, Renderer } from '../render/renderer';
import { INTERNAL_FOLDER } from '../render/urls';
import { PantryAnalyzer } from './analysis';
import { renderDocsPage } from './docs-page';
import { LIST_SCRIPTS, listIngredients, renderIndexPage } from './index-page';
import type { PreviewTarget } from './links';
import { frontMatterErrors, type CatalogContext, type RenderedPage } from './page';
import { IMAGES_PATH, STATIC_URLS } from './page-urls';
import { BROWSER_FILES } from './views';

/** Each key is a `/`-separated path in the output folder. Several parts may have the same key. */
export interface SitePart {
  files: Map<string, Asset>;
  /** The previews that those files embed or link to. The caller renders them. */
  previews: Map<string, PreviewTarget>;
  /** Problems that the pages show, and that do not fail the build. */
  warnings: RenderError[];
}

export interface SitePlan {
  pantry: Pantry;
  /** The home page, and the styles and scripts of all pages. */
  shared(): Promise<SitePart>;
  /** An ingredient's docs page. Rejects if the docs cannot be read or name a missing variant. */
  partOf(ingredient: Ingredient): Promise<SitePart>;
}

export async function planSite(
  options: ResolvedOptions,
  cache: BuildCache,
  renderer: Renderer,
): Promise<SitePlan> {
  const analyzer = new PantryAnalyzer(options);
  const pantry = await analyzer.pantry();
  // Not awaited here, so that the compilers can start meanwhile.
  const analysis = once(() => analyzer.analysis());
  const context: CatalogContext = {
    options,
    pantry,
    cache,
    renderer,
    urls: STATIC_URLS,
    renderMarkup: (ingredient, selector) =>
      renderer.pages.markup(ingredient, selector, { withSample: true }),
  };
  return {
    pantry,
    async shared() {
      const entries = await listIngredients(context);
      const part = toSitePart(STATIC_URLS.index, await renderIndexPage(context, entries));
      for (const [name, file] of BROWSER_FILES)
        part.files.set(`${INTERNAL_FOLDER}/${name}`, { file });
      for (const [name, script] of LIST_SCRIPTS)
        part.files.set(`${INTERNAL_FOLDER}/${name}`, { text: script(entries) });
      return part;
    },
    async partOf(ingredient) {
      const rendered = await renderDocsPage(context, ingredient, await analysis());
      const [missing] = rendered.page.missingVariants;
      if (missing) throw missing;
      // A guide embeds no preview, but its preview URL still has to work.
      rendered.page.addPreview(ingredient, {});
      return toSitePart(STATIC_URLS.docs(ingredient.name), rendered);
    },
  };
}

function toSitePart(pageUrl: string, { page, article, html }: RenderedPage): SitePart {
  const files = new Map<string, Asset>([[decodeURIComponent(pageUrl), { text: html }]]);
  for (const [name, file] of page.images)
    files.set(`${INTERNAL_FOLDER}/${IMAGES_PATH}${name}`, { file });
  for (const [url, error] of page.brokenVariants) {
    // A variant that the docs embed or link to gets no error page: it fails the build.
    if (!page.previews.has(url))
      files.set(decodeURIComponent(url), { text: page.renderError(error) });
  }
  return {
    files,
    previews: new Map([...page.previews].map(([url, target]) => [decodeURIComponent(url), target])),
    warnings: [
      ...frontMatterErrors(article),
      ...page.missingVariants,
      ...page.brokenVariants.values(),
    ],
  };
}
