// `roux diff`: builds a commit and the working tree on this machine, and compares their variants.

import path from 'node:path';
import once from 'lodash/once';
import { andMore } from '../../analysis/check/rules';
import { groupIntoMap } from '../../core/model/collections';
import type { Ingredient } from '../../core/model/ingredient';
import { hasPreview } from '../../preview/render/entry-files';
import { labelOf } from '../../preview/render/variant-id';
import { OutputFolder } from '../../preview/static/output-folder';
import { BrowserPool } from '../browser/browser-pool';
import { affectedFinder, isLockfileOf, listUsed } from '../git/changes';
import { Checkout } from '../git/checkout';
import { Revision } from '../git/revision';
import { counter, mapWithProgress, withTempFolder, type RunOptions } from '../run';
import { noPreviewError, Site } from '../site';
import { openCommitSite } from './commit-site';
import {
  findDifferences,
  pairUp,
  recordScreenshot,
  type Build,
  type Difference,
  type Pair,
} from './compare';
import { writeReport } from './report';
import { Screenshotter } from './screenshots';

export interface DiffOptions extends RunOptions {
  ref: string;
  /** The folder for the report. */
  out: string | undefined;
}

export interface DiffResult {
  differences: Difference[];
  /** The number of variants on either side, and of those whose built files differ. */
  total: number;
  opened: number;
}

export function diffVariants(given: DiffOptions): Promise<DiffResult> {
  const warnings = new Set<string>();
  const onWarning = (message: string): void => {
    warnings.add(message);
    given.onWarning(message);
  };
  const run = { ...given, onWarning };
  return withTempFolder(async (tempFolder) => {
    const { pantry, options, ref } = run;
    const revision = await Revision.find(ref, options.folder, tempFolder);
    const browser = new BrowserPool(run);
    const out = run.out === undefined ? undefined : new OutputFolder(path.resolve(run.out));
    out?.assertOutside(Object.values(pantry.ingredients));

    const findAffected = once(() => affectedFinder(pantry, options));
    const working = new Site(pantry, options);
    let committed: Site | undefined;
    try {
      const [checkout, changedFiles] = await Promise.all([
        Checkout.of(revision, options.folder, path.join(tempFolder, 'commit')),
        revision.changedFiles(),
      ]);
      committed = await openCommitSite(checkout, ref, options);
      const [[before, after]] = await Promise.all([
        buildBoth(committed, working, run),
        warnOfBorrowed(checkout, changedFiles, findAffected, run),
      ]);
      const pairs = pairUp(before, after);
      assertComparable(pairs, run);

      const screenshotter = new Screenshotter(run, browser, tempFolder);
      const result = { ...(await findDifferences(pairs, screenshotter)), total: pairs.length };
      if (out) await takeMissingScreenshots(result.differences, screenshotter, run);
      warnOfErrors(pairs, run);
      if (out) {
        const changes = { revision, changedFiles, affectedBy: await findAffected() };
        await writeReport(out, { ...result, ...changes, warnings: [...warnings].sort() }, run);
      }
      return result;
    } finally {
      await Promise.all([browser.close(), working.close(), committed?.close()]);
    }
  });
}

function buildBoth(
  committed: Site | undefined,
  working: Site,
  run: RunOptions,
): Promise<[Build | undefined, Build]> {
  const previewedIn = (site: Site | undefined): Ingredient[] =>
    Object.values(site?.pantry.ingredients ?? {}).filter((it) => hasPreview(it, site!.options));
  const [old, current] = [previewedIn(committed), previewedIn(working)];
  const onBuilt = counter(run, 'Building both sides', old.length + current.length);
  const build = async (site: Site, ingredients: Ingredient[]): Promise<Build> => ({
    site,
    variants: await site.build(ingredients, onBuilt),
  });
  return Promise.all([committed && build(committed, old), build(working, current)]);
}

/** Finding no difference must not be the result of having compared nothing. */
function assertComparable(pairs: readonly Pair[], { pantry }: DiffOptions): void {
  if (pairs.length === 0) throw noPreviewError(pantry);
  if (pairs.every(({ before, after }) => before?.error && after?.error))
    throw new Error(`No variant builds on either side: ${pairs[0]!.after!.error}`);
}

/** Both sides share what the commit does not have, so a change in that cannot be seen. */
async function warnOfBorrowed(
  { borrowed }: Checkout,
  changedFiles: readonly string[],
  findAffected: () => Promise<(file: string) => string[]>,
  { options, ref, onWarning }: DiffOptions,
): Promise<void> {
  for (const file of changedFiles.filter((each) => isLockfileOf(options.folder, each))) {
    onWarning(
      `${path.relative('.', file)} differs from ${ref}, but both sides use the packages that are installed now, ` +
        'so the effect of an upgrade is not shown.',
    );
  }
  if (borrowed.length === 0) return;
  const used = listUsed(borrowed, await findAffected());
  if (used)
    onWarning(`Git does not have ${used} at ${ref}, so both sides use the working tree's copy.`);
}

/** One cause, such as a broken style sheet, may fail hundreds of variants. */
function warnOfErrors(pairs: readonly Pair[], { ref, onWarning }: DiffOptions): void {
  const failures = pairs.flatMap((pair) => {
    const { before, after } = pair;
    if (after?.error && before?.error) return { pair, text: `on both sides: ${after.error}` };
    if (after?.error) return { pair, text: `in the working tree: ${after.error}` };
    return before?.error ? { pair, text: `at ${ref}: ${before.error}` } : [];
  });
  for (const [text, [first, ...rest]] of groupIntoMap(failures, (each) => each.text))
    onWarning(`${labelOf(first!.pair)}${andMore(rest)} failed ${text}`);
}

/** The report also shows a variant that has only one side to look at. */
async function takeMissingScreenshots(
  differences: readonly Difference[],
  screenshotter: Screenshotter,
  run: RunOptions,
): Promise<void> {
  const sides = differences
    .flatMap(({ before, after }) => [before ?? [], after ?? []].flat())
    .filter(({ screenshot, error }) => !screenshot && !error);
  await mapWithProgress(run, 'Taking pictures', sides, async (side) =>
    recordScreenshot(side, await screenshotter.take({ site: side.site, page: side.page! })),
  );
}
