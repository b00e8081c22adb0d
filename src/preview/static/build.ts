import path from 'node:path';
import { contains, realPath } from '../../io/disk';
import type { Ingredient } from '../../model/ingredient';
import { ingredientPathOf } from '../../model/ingredient-path';
import { STATIC_ADDRESSES } from '../catalog/addresses';
import { Catalog, type SitePart } from '../catalog/catalog';
import type { Project } from '../project';
import { Failure } from '../render/failure';
import { expectHelpers } from '../render/helpers';
import { Outputs } from '../render/outputs';
import { Renderer } from '../render/renderer';
import { OutputFolder } from './output-folder';

export interface Progress {
  done: number;
  total: number;
}

export async function build(
  project: Project,
  out: string,
  onProgress: (progress: Progress) => void,
): Promise<string[]> {
  const outputs = new Outputs();
  const renderer = new Renderer(project, outputs);
  const catalog = new Catalog(project, outputs, STATIC_ADDRESSES, renderer);
  const folder = new OutputFolder(path.resolve(out));
  expectHelpers(project);
  const plan = await catalog.plan();
  const ingredients = Object.values(plan.pantry.ingredients);
  if (ingredients.length === 0) {
    throw new Error(`There is no ingredient in ${plan.pantry.path}, so ${out} is as it was.`);
  }
  expectOutside(ingredients, folder.path);

  async function addPart({ files, previews }: SitePart): Promise<void> {
    for (const [name, asset] of files) if (!folder.has(name)) folder.add(name, asset);
    for (const [name, { ingredient, choice }] of previews) {
      if (!folder.has(name)) folder.add(name, { text: await renderer.preview(ingredient, choice) });
    }
  }

  async function addIngredient(ingredient: Ingredient): Promise<void> {
    const { name } = ingredient;
    await addPart(await plan.partOf(ingredient));
    for (const [way, asset] of await renderer.allAssets(ingredient)) {
      folder.add(path.posix.join(name, 'assets', way), asset);
    }
  }

  // A model can end the process.
  const cleanUp = (): void => folder.cleanUp();
  process.once('exit', cleanUp);
  try {
    await addPart(await plan.shared());

    const errors: Error[] = [];
    for (const [index, ingredient] of ingredients.entries()) {
      await addIngredient(ingredient).catch((error: unknown) =>
        errors.push(brokenIngredient(ingredient, error)),
      );
      outputs.forget(ingredient.name);
      onProgress({ done: index + 1, total: ingredients.length });
      // Compiling is synchronous; this gives timers and signals their turn.
      await new Promise(setImmediate);
    }
    if (errors.length === 0) return folder.commit();
    const heading = `${errors.length} of ${ingredients.length} ingredients cannot be built, so ${out} is as it was:`;
    throw new AggregateError(errors, [heading, ...errors.map(({ message }) => message)].join('\n'));
  } finally {
    process.off('exit', cleanUp);
    cleanUp();
  }
}

function expectOutside(ingredients: readonly Ingredient[], out: string): void {
  const real = realPath(out);
  const holder = ingredients.find((ingredient) => contains(realPath(ingredient.path), real));
  if (holder)
    throw new Error(
      `${out} lies inside the ingredient "${ingredientPathOf(holder)}". Pick a folder outside.`,
    );
}

function brokenIngredient(ingredient: Ingredient, error: unknown): Error {
  return new Error(`${ingredientPathOf(ingredient)}: ${Failure.of(error).describe()}`, {
    cause: error,
  });
}
