// Compiled, never run: `install.test.js` checks it against the installed package.
import { errors, initialize, resolve, resolveRequest, resolveSync } from 'roux';
import type { Ingredient, Pantry } from 'roux';
import { copyAssets, serveAssets } from 'roux/assets';
import { check } from 'roux/check';
import { createSearch } from 'roux/docs';
import { buildGraph } from 'roux/graph';
import { registerPartials } from 'roux/handlebars';
import { rouxLoader } from 'roux/nunjucks';
import { createPreview } from 'roux/preview';
import { rouxImporter } from 'roux/sass';
import { registerTwig } from 'roux/twig';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function expectType<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;

export async function main(error: unknown) {
  expectType<Pantry>()(await resolve('ui'));
  expectType<Ingredient>()(await resolve('ui', 'button', { from: '.' }));
  expectType<string>()(await resolve('ui', 'button', 'sass'));
  expectType<string>()(resolveSync('ui', 'button', 'sass'));
  expectType<string | null>()(await resolveRequest('ui/button', 'sass'));
  resolve('ui', 'button', (_error, ingredient) => expectType<Ingredient>()(ingredient)).tap(
    () => {},
  );

  const pantry = await initialize({ name: 'ui', path: '.', predicates: { less: /\.less$/ } });
  expectType<string | undefined>()(pantry.ingredients.button.entryPoints.less?.filename);
  // @ts-expect-error No predicate has this key.
  void pantry.ingredients.button.entryPoints.stylus;
  if (error instanceof errors.IngredientDoesNotExistError) expectType<string>()(error.hint);

  expectType<string[]>()((await buildGraph(pantry)).order());
  expectType<'error' | 'warning'>()((await check(pantry))[0].severity);
  expectType<number>()((await createSearch([pantry])).search('tab')[0].matches[0].start);
  expectType<string[]>()(await copyAssets([pantry], 'public'));
  return [serveAssets, registerPartials, rouxLoader, registerTwig, rouxImporter, createPreview];
}
