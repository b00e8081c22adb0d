// The top of a docs page: the variants, a frame, and the HTML of each, of which the browser shows one.

import type { Ingredient } from '../../core/model/ingredient';
import { RenderError, withRelativePaths } from '../render/failure';
import type { Choice } from '../render/variants';
import { markupBlock } from './code-block';
import type { Page } from './page';
import { escapeHtml } from './pieces';

interface Rendering {
  code: string | undefined;
  /** Why the preview cannot be shown. */
  failure: RenderError | undefined;
}

/** A broken model leaves the default alone, whose frame shows the cause. */
export async function stageOf(page: Page, ingredient: Ingredient): Promise<object> {
  const { around, root } = page;
  const keys = await around.variantsOf(ingredient).catch(() => []);
  const choices = [{}, ...keys.map((variant) => ({ variant }))];
  const [main, ...others] = await Promise.all(
    choices.map((choice) => render(page, ingredient, choice)),
  );
  const variants = keys.map((key, index) => {
    const { code, failure } = others[index]!;
    const shown = { key, isBlank: key.trim() === '', code };
    if (!failure || main!.failure)
      return { ...shown, url: page.previewUrl(ingredient, { variant: key }) };
    // It fails no build, since a model may have `variants` that were never meant to be shown.
    const url = around.addresses.preview(ingredient.name, { variant: key });
    const message = `The variant "${key}" does not render: ${failure.message}`;
    page.brokenVariants.set(url, new RenderError(message, failure.file, failure.place));
    return { ...shown, url: root + url };
  });
  return {
    main: { code: main!.code, url: page.previewUrl(ingredient, {}) },
    variants,
    frame: page.frame({}),
  };
}

async function render(
  { around }: Page,
  ingredient: Ingredient,
  choice: Choice,
): Promise<Rendering> {
  const { handlebars, preview } = ingredient.entryPoints;
  const asFailure = (error: unknown): RenderError => RenderError.of(error);
  const markup = await around.markupOf(ingredient, choice).catch(asFailure);
  const code =
    typeof markup === 'string'
      ? markupBlock(markup)
      : `<p class="none">The template does not render on its own: ${escapeHtml(withRelativePaths(markup.message, around.project.folder))}</p>`;
  // A custom page may fail where the template does not, and the other way round.
  const isInDoubt = preview ?? typeof markup !== 'string';
  const page = isInDoubt && (await around.previewOf(ingredient, choice).catch(asFailure));
  return {
    code: handlebars ? code : undefined,
    failure: page instanceof RenderError ? page : undefined,
  };
}
