// Finds the variants that differ between two builds, and opens only those whose files do.

import memoize from 'lodash/memoize';
import uniqBy from 'lodash/uniqBy';
import { compareStrings, groupIntoMap } from '../../core/model/collections';
import { realPath } from '../../fs/disk';
import type { VariantId } from '../../preview/render/variant-id';
import type { BuiltVariant, PreviewPage, Site } from '../site';
import { Fingerprinter, pathRewriter, withoutFolderDigests } from './fingerprint';
import type { Screenshotter, Screenshot, Target, Verdict } from './screenshots';

export interface Build {
  site: Site;
  variants: BuiltVariant[];
}

/** One variant, in the commit or in the working tree. */
export interface Side {
  site: Site;
  /** Missing if it does not build. */
  page?: PreviewPage;
  /** Why it does not build or open. */
  error?: string;
  /** The path of a PNG file. */
  screenshot?: string;
}

export interface Pair extends VariantId {
  /** The ingredient's name. */
  name: string;
  before?: Side;
  after?: Side;
}

export interface Difference extends Pair {
  status: 'added' | 'removed' | 'changed' | 'unstable';
  html: boolean;
  pixels: number;
}

/** Both sides build, but not to the same files. */
interface Candidate extends Pair {
  before: Side & Target;
  after: Side & Target;
  /** Candidates with the same key look alike, as the default and a named variant often do. */
  key: string;
}

/** Matches the variants by name, in the order of the ingredients. */
export function pairUp(before: Build | undefined, after: Build): Pair[] {
  const [old, current] = [before, after].map((build) =>
    groupIntoMap(build?.variants ?? [], ({ ingredient }) => ingredient.name),
  );
  const names = [...new Set([...old!.keys(), ...current!.keys()])].sort(compareStrings);
  return names.flatMap((name) => {
    const [oldOnes = [], currentOnes = []] = [old!.get(name), current!.get(name)];
    const all = uniqBy([...currentOnes, ...oldOnes], 'variant');
    return all.map(({ variant }) => ({
      name,
      ingredientPath: all[0]!.ingredientPath,
      variant,
      before: before && sideOf(before.site, oldOnes, variant),
      after: sideOf(after.site, currentOnes, variant),
    }));
  });
}

function sideOf(site: Site, variants: BuiltVariant[], key: string | null): Side | undefined {
  // A broken model lists no variants, which does not mean that they are gone.
  const unlisted = variants.length === 1 && variants[0]!.error ? variants[0] : undefined;
  const found = variants.find(({ variant }) => variant === key) ?? unlisted;
  if (!found?.error) return found && { site, page: found.page };
  return { site, error: found.error.describeForPage(site.options.folder) };
}

/** It also records each screenshot and each error of a page in the sides of `pairs`. */
export async function findDifferences(
  pairs: readonly Pair[],
  screenshotter: Screenshotter,
): Promise<{ differences: Difference[]; opened: number }> {
  const candidates = await candidatesIn(pairs);
  await addSecondPages([...candidates.values()]);
  const distinct = uniqBy([...candidates.values()], 'key');
  const compared = await screenshotter.compare(
    distinct.map(({ before, after }) => [before, after]),
  );
  const byKey = new Map(distinct.map(({ key }, index) => [key, compared[index]!]));

  const differences = pairs.flatMap((pair): Difference | [] => {
    const candidate = candidates.get(pair);
    if (!candidate) {
      const status = statusWithoutBrowser(pair);
      return status ? { ...pair, status, html: true, pixels: 0 } : [];
    }
    const { before, after, verdict, pixels } = byKey.get(candidate.key)!;
    recordScreenshot(pair.before!, before);
    recordScreenshot(pair.after!, after);
    const html = htmlVerdictOf(candidate);
    const status = (['changed', 'unstable'] as const).find((it) => it === html || it === verdict);
    return status ? { ...pair, status, html: html !== 'same', pixels } : [];
  });
  return { differences, opened: candidates.size };
}

export function recordScreenshot(side: Side, { file, error }: Screenshot): void {
  Object.assign(side, { screenshot: file, error });
}

function statusWithoutBrowser({ before, after }: Pair): Difference['status'] | undefined {
  if (!before) return 'added';
  if (!after) return 'removed';
  return !before.page === !after.page ? undefined : 'changed';
}

async function candidatesIn(pairs: readonly Pair[]): Promise<Map<Pair, Candidate>> {
  const fingerprinterOf = memoize((site: Site, working: Site) => {
    const [from, to] = [site, working].map(({ options }) => realPath(options.folder));
    return new Fingerprinter(site, site === working ? undefined : pathRewriter(from!, to!));
  });
  const candidates = new Map<Pair, Candidate>();
  for (const pair of pairs) {
    const { before, after } = pair;
    if (!before?.page || !after?.page) continue;
    const old = await fingerprinterOf(before.site, after.site).of(before.page);
    const current = await fingerprinterOf(after.site, after.site).of(after.page);
    if (old === current && isSame(before.page.markup, after.page.markup)) continue;
    candidates.set(pair, {
      ...pair,
      before: { ...before, page: before.page },
      after: { ...after, page: after.page },
      key: [pair.ingredientPath, old, current].join(),
    });
  }
  return candidates;
}

/** Renders again where the HTML differs, to tell a change from a model whose data varies. */
async function addSecondPages(candidates: readonly Candidate[]): Promise<void> {
  const differing = candidates.filter(({ before: { page: old }, after: { page } }) =>
    (['html', 'markup'] as const).some((part) => !isSame(old[part], page[part])),
  );
  const site = differing[0]?.after.site;
  if (!site) return;
  const names = new Set(differing.map(({ name }) => name));
  const again = await site.renderAgain([...names].map((name) => site.pantry.ingredients[name]!));
  const pages = new Map(again.map(({ page }) => [page?.sitePath, page]));
  for (const { after } of differing) after.secondPage = pages.get(after.page.sitePath);
}

function htmlVerdictOf({ before, after: { page, secondPage } }: Candidate): Verdict {
  if (isSame(before.page.markup, page.markup)) return 'same';
  return secondPage?.markup === page.markup ? 'changed' : 'unstable';
}

function isSame(before: string, after: string): boolean {
  return withoutFolderDigests(before) === withoutFolderDigests(after);
}
