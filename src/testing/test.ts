// `roux test`: opens each variant in a browser, and reports what goes wrong.

import memoize from 'lodash/memoize';
import type { Ingredient } from '../core/model/ingredient';
import { ingredientPathOf } from '../core/model/ingredient-path';
import { hasPreview } from '../preview/render/entry-files';
import type { VariantId } from '../preview/render/variant-id';
import { AxeChecker } from './axe';
import { BrowserPool } from './browser/browser-pool';
import type { Problem } from './browser/tab';
import { affectedFinder, listUsed } from './git/changes';
import { mayBeSource } from './git/checkout';
import { Revision } from './git/revision';
import { counter, mapWithProgress, withTempFolder, type RunOptions } from './run';
import { noPreviewError, Site, type BuiltVariant, type PreviewPage } from './site';

export interface TestResult extends VariantId {
  status: 'passed' | 'failed';
  problems: Problem[];
}

export interface TestOptions extends RunOptions {
  /** Those that have no preview are skipped. */
  ingredients: readonly Ingredient[];
  /** Tests only the ingredients that the changes since this commit affect. */
  since: string | undefined;
}

export function testVariants(run: TestOptions): Promise<TestResult[]> {
  return withTempFolder(async (tempFolder) => {
    const { pantry, options, since } = run;
    const revision =
      since === undefined ? undefined : await Revision.find(since, options.folder, tempFolder);
    const browser = new BrowserPool(run, ['axe-core']);
    const previewed = run.ingredients.filter((each) => hasPreview(each, options));
    if (previewed.length === 0) throw noPreviewError(pantry);
    const ingredients = revision ? await affectedSince(revision, previewed, run) : previewed;
    if (ingredients.length === 0) return [];

    const site = new Site(pantry, options);
    try {
      const axe = new AxeChecker(run);
      const variants = await site.build(ingredients, counter(run, 'Building', ingredients.length));
      const problemsOf = problemFinder(site, browser, axe);
      return await mapWithProgress(run, 'Testing', variants, async (each) => {
        const problems = await problemsOf(each);
        const status = problems.every(({ kind }) => kind === 'blocked') ? 'passed' : 'failed';
        return { ingredientPath: each.ingredientPath, variant: each.variant, status, problems };
      });
    } finally {
      await Promise.all([browser.close(), site.close()]);
    }
  });
}

async function affectedSince(
  revision: Revision,
  ingredients: readonly Ingredient[],
  { pantry, options, onWarning }: TestOptions,
): Promise<Ingredient[]> {
  const files = await revision.changedFiles();
  if (files.length === 0) return [];
  const affectedBy = await affectedFinder(pantry, options);
  const ignored = listUsed(revision.ignored.filter(mayBeSource), affectedBy);
  if (ignored) onWarning(`Git ignores ${ignored}, so --since cannot see a change there.`);
  const affected = new Set(files.flatMap(affectedBy));
  return ingredients.filter((each) => affected.has(ingredientPathOf(each)));
}

/** The default is often the same page as a named variant, so each distinct page is opened once. */
function problemFinder(
  site: Site,
  browser: BrowserPool,
  axe: AxeChecker,
): (variant: BuiltVariant) => Promise<Problem[]> {
  const visit = memoize(
    async (ingredient: Ingredient, page: PreviewPage) => {
      const { problems, result } = await browser.visit(site, page, axe.inspector(ingredient, page));
      return [...problems, ...(result ?? [])];
    },
    ({ name }, { html }) => `${name}\n${html}`,
  );
  return async ({ ingredient, page, error }) =>
    page ? visit(ingredient, page) : [{ kind: 'render', message: error.describe() }];
}
