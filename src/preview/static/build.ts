import path from 'node:path';
import { contains, realPath } from '../../io/disk';
import type { Ingredient } from '../../model/ingredient';
import { ingredientPathOf } from '../../model/ingredient-path';
import { OWN_FILES, STATIC_ADDRESSES } from '../catalog/addresses';
import { Catalog } from '../catalog/catalog';
import { BROWSER_FILES } from '../catalog/views';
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
  const catalog = new Catalog(project, outputs, STATIC_ADDRESSES);
  const renderer = new Renderer(project, outputs);
  const folder = new OutputFolder(path.resolve(out));
  expectHelpers(project);
  const analysis = await catalog.analysis();
  const ingredients = Object.values(analysis.pantry.ingredients);
  if (ingredients.length === 0) {
    throw new Error(`There is no ingredient in ${analysis.pantry.path}, so ${out} is as it was.`);
  }
  expectOutside(ingredients, folder.path);

  async function addIngredient(ingredient: Ingredient): Promise<void> {
    const { name } = ingredient;
    const { html, variants } = catalog.docs(name, analysis);
    folder.add(decodeURIComponent(STATIC_ADDRESSES.docs(name)), { text: html });
    for (const variant of [{ ingredient, modelPath: '' }, ...variants]) {
      const file = decodeURIComponent(
        STATIC_ADDRESSES.preview(variant.ingredient.name, variant.modelPath),
      );
      if (!folder.has(file))
        folder.add(file, { text: await renderer.preview(variant.ingredient, variant.modelPath) });
    }
    for (const [way, asset] of await renderer.allAssets(ingredient)) {
      folder.add(path.posix.join(name, 'assets', way), asset);
    }
  }

  // A model can end the process.
  const cleanUp = (): void => folder.cleanUp();
  process.once('exit', cleanUp);
  try {
    const { html, searchScript } = await catalog.index();
    folder.add(STATIC_ADDRESSES.index, { text: html });
    folder.add(`${OWN_FILES}/search.js`, { text: searchScript });
    for (const [name, file] of BROWSER_FILES)
      if (name !== 'live.js') folder.add(`${OWN_FILES}/${name}`, { file });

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
