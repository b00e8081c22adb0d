// Renders templates alone, for `roux render`. It compiles no styles or scripts.

import pLimit from 'p-limit';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { BuildCache } from './build-cache';
import { RenderError } from './errors';
import type { ResolvedOptions } from './options';
import { PageRenderer } from './page-renderer';
import type { VariantId } from './variant-id';

/** Enough to keep the child process busy, without holding the whole pantry's models in memory. */
const CONCURRENCY = 16;

export interface Rendered extends VariantId {
  /** `''` if it failed. */
  html: string;
  error?: string;
}

/**
 * @param findIngredients It runs while the child process starts.
 * @param variant The one to render, `null` for the default, or `undefined` for all of them.
 */
export async function renderAll(
  findIngredients: () => Promise<readonly Ingredient[]>,
  variant: string | null | undefined,
  options: ResolvedOptions,
): Promise<Rendered[]> {
  const pages = new PageRenderer(options, new BuildCache(), new Map());

  async function renderVariant(ingredient: Ingredient, key: string | null): Promise<Rendered> {
    const entry = { ingredientPath: ingredientPathOf(ingredient), variant: key };
    try {
      return {
        ...entry,
        html: (await pages.markup(ingredient, key === null ? {} : { variant: key })).html,
      };
    } catch (error) {
      return { ...entry, html: '', error: RenderError.of(error).describe() };
    }
  }

  async function renderIngredient(ingredient: Ingredient): Promise<Rendered[]> {
    // If the variants cannot be listed, the default fails with the same error.
    const listed = variant === undefined ? await pages.variants(ingredient).catch(() => []) : [];
    const keys = [variant ?? null, ...listed.map(({ key }) => key)];
    const results = await Promise.all(keys.map((key) => renderVariant(ingredient, key)));
    pages.forget(ingredient);
    return results;
  }

  try {
    pages.start();
    const ingredients = await findIngredients();
    const results = await pLimit(CONCURRENCY).map(ingredients, renderIngredient);
    await pages.settle();
    // A model's timer may throw after its variants have rendered.
    for (const [index, [first]] of results.entries()) {
      const late = pages.lateErrors.get(ingredients[index]!.name);
      if (late) first!.error ??= late.describe();
    }
    return results.flat();
  } finally {
    pages.close();
  }
}
