import path from 'node:path';
import once from 'lodash/once';
import pLimit from 'p-limit';
import type { Ingredient } from '../core/model/ingredient';
import { ingredientPathOf } from '../core/model/ingredient-path';
import type { Pantry } from '../core/model/pantry';
import { STATIC_URLS } from '../preview/catalog/page-urls';
import { BuildCache } from '../preview/render/build-cache';
import { OUTPUT_TYPES, type Compiled } from '../preview/render/compiled-assets';
import { MissingPeerError, RenderError } from '../preview/render/errors';
import type { ResolvedOptions } from '../preview/render/options';
import { publicAssets, Renderer } from '../preview/render/renderer';
import { assetsFolderOf, INTERNAL_FOLDER, type Asset } from '../preview/render/urls';
import type { VariantId } from '../preview/render/variant-id';

/** Enough to keep the compilers and the renderer busy. */
const CONCURRENCY = 16;

export interface PreviewPage {
  sitePath: string;
  html: string;
  /** What the ingredient's template renders, with no page around it. */
  markup: string;
}

export type BuiltVariant = VariantId & { ingredient: Ingredient } & (
    { page: PreviewPage; error?: never } | { page?: never; error: RenderError }
  );

/** A pantry's previews in memory, at the paths that they have in a static catalog. */
export class Site {
  readonly options: ResolvedOptions;
  readonly #renderer: Renderer;
  readonly #limit = pLimit(CONCURRENCY);
  /** Each is compiled when it is first needed. */
  readonly #compiled = new Map<string, () => Promise<Compiled | undefined>>();
  /** The files that are published as they are. */
  readonly #copied = new Map<string, Asset>();

  constructor(
    readonly pantry: Pantry,
    options: ResolvedOptions,
  ) {
    this.options = { ...options, isFrozen: true, logsToStderr: true };
    this.#renderer = new Renderer(this.options, new BuildCache());
    const { compiled } = this.#renderer;
    for (const [sitePath, asset] of this.#renderer.staticAssets())
      this.#copied.set(sitePath, asset);
    for (const type of OUTPUT_TYPES)
      this.#compiled.set(`${INTERNAL_FOLDER}/preview.${type}`, () => compiled.ofPantry(type));
    for (const ingredient of Object.values(pantry.ingredients)) {
      for (const [name, asset] of publicAssets(ingredient))
        this.#copied.set(assetPathOf(ingredient, name), asset);
      for (const type of OUTPUT_TYPES) {
        const compile = once(() => compiled.ofIngredient(ingredient, type));
        this.#compiled.set(assetPathOf(ingredient, `index.${type}`), compile);
      }
    }
  }

  /** The site paths of the ingredients' assets and of the static folders. */
  get copiedPaths(): Iterable<string> {
    return this.#copied.keys();
  }

  /** Renders every variant of the ingredients, and compiles their styles and scripts. */
  async build(ingredients: readonly Ingredient[], onBuilt: () => void): Promise<BuiltVariant[]> {
    const { compiled, pages } = this.#renderer;
    compiled.batch(ingredients);
    const built = await this.#limit.map(ingredients, (ingredient) =>
      this.#buildIngredient(ingredient).finally(onBuilt),
    );
    await pages.settle();
    const variants = built.flat();
    const missingPeer = variants.find(({ error }) => error instanceof MissingPeerError);
    if (missingPeer) throw missingPeer.error!;
    // A model's timer may throw after its variants have rendered.
    return variants.map((each) => withError(each, pages.lateErrors.get(each.ingredient.name)));
  }

  /** Renders the pages again in a new process, to show whether they come out the same. */
  async renderAgain(ingredients: readonly Ingredient[]): Promise<BuiltVariant[]> {
    const renderer = new Renderer(this.options, new BuildCache());
    try {
      return (await this.#limit.map(ingredients, (each) => renderVariants(renderer, each))).flat();
    } finally {
      await renderer.close();
    }
  }

  /** Whether `fileAt` may find it, without compiling anything. */
  mayHave(sitePath: string): boolean {
    const maps = [this.#compiled, this.#copied, this.#renderer.sharedFiles];
    return maps.some((files) => files.has(sitePath));
  }

  /** Any file but a page. It rejects for a style sheet or a script that does not compile. */
  async fileAt(sitePath: string): Promise<Asset | undefined> {
    const compiled = await this.compiledAt(sitePath);
    if (compiled) return { text: compiled.code };
    return this.#renderer.sharedFiles.get(sitePath) ?? this.#copied.get(sitePath);
  }

  async compiledAt(sitePath: string): Promise<Compiled | undefined> {
    return this.#compiled.get(sitePath)?.();
  }

  close(): Promise<void> {
    return this.#renderer.close();
  }

  async #buildIngredient(ingredient: Ingredient): Promise<BuiltVariant[]> {
    const [error, variants] = await Promise.all([
      this.#compileErrorOf(ingredient),
      renderVariants(this.#renderer, ingredient),
    ]);
    return variants.map((each) => withError(each, error));
  }

  async #compileErrorOf(ingredient: Ingredient): Promise<RenderError | undefined> {
    const sitePaths = OUTPUT_TYPES.flatMap((type) => [
      `${INTERNAL_FOLDER}/preview.${type}`,
      assetPathOf(ingredient, `index.${type}`),
    ]);
    const outcomes = await Promise.allSettled(sitePaths.map((each) => this.compiledAt(each)));
    const failure = outcomes.find((outcome) => outcome.status === 'rejected');
    return failure && RenderError.of(failure.reason);
  }
}

export function noPreviewError({ path: folder }: Pantry): Error {
  return new Error(
    `No ingredient in ${folder} has a preview. A template that is not index.hbs needs "roux.entryPoints".`,
  );
}

async function renderVariants(renderer: Renderer, ingredient: Ingredient): Promise<BuiltVariant[]> {
  async function render(variant: string | null): Promise<BuiltVariant> {
    const id = { ingredient, ingredientPath: ingredientPathOf(ingredient), variant };
    const selector = variant === null ? {} : { variant };
    try {
      const html = await renderer.preview(ingredient, selector);
      // An ingredient's own page may call its template with other data, or not at all.
      const markup = ingredient.entryPoints.preview
        ? html
        : (await renderer.pages.markup(ingredient, selector)).html;
      const sitePath = decodeURIComponent(STATIC_URLS.preview(ingredient.name, selector));
      return { ...id, page: { sitePath, html, markup } };
    } catch (error) {
      return { ...id, error: RenderError.of(error) };
    }
  }

  // If the variants cannot be listed, the default fails with the same error.
  const listed = await renderer.pages.variants(ingredient).catch(() => []);
  const variants = await Promise.all([null, ...listed.map(({ key }) => key)].map(render));
  renderer.pages.forget(ingredient);
  return variants;
}

function withError(variant: BuiltVariant, error: RenderError | undefined): BuiltVariant {
  return error && variant.page ? { ...variant, page: undefined, error } : variant;
}

function assetPathOf({ name }: Ingredient, file: string): string {
  return path.posix.join(assetsFolderOf(name), file);
}
