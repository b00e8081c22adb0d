// Decides whether two pages look different. A difference counts only if it can be repeated.

import fs from 'node:fs';
import path from 'node:path';
import { digest } from '../../preview/render/urls';
import type { BrowserPool } from '../browser/browser-pool';
import { VIEWPORT, type Size, type Tab } from '../browser/tab';
import { mapWithProgress, type RunOptions } from '../run';
import type { PreviewPage, Site } from '../site';
import { countChanged, readBitmap } from './pixels';

/** A larger picture would take hundreds of megabytes to compare. */
const MAX_SIZE = { width: 4000, height: 16_000 };
/** The most that a tab's earlier pages are taken to change in a screenshot. */
const FEW_PIXELS = 1000;

/** A screenshot's file is named by its content, so equal paths mean equal pixels. */
export type Shot = { file: string; error?: never } | { file?: never; error: string };

export interface Target {
  site: Site;
  page: PreviewPage;
  /** The same page from a second render, which differs if a model does. */
  secondPage?: PreviewPage;
}

export type Verdict = 'same' | 'changed' | 'unstable';

interface ShotPair {
  before: Shot;
  after: Shot;
  verdict: Verdict;
}

type ComparedPair = ShotPair & { pixels: number };

export class Camera {
  constructor(
    private readonly run: RunOptions,
    private readonly browser: BrowserPool,
    private readonly folder: string,
  ) {}

  async shoot({ site, page }: Target, { isolated = false } = {}): Promise<Shot> {
    const capture = (tab: Tab, size: Size): Promise<string> => this.#capture(tab, size, page);
    const { result, problems } = await this.browser.visit(site, page, capture, { isolated });
    return result ? { file: result } : { error: problems.at(-1)!.message };
  }

  /** Each pair is the commit's page and the working tree's. */
  async compare(pairs: readonly (readonly [Target, Target])[]): Promise<ComparedPair[]> {
    const results = await mapWithProgress(this.run, 'Comparing', pairs, async (pair) =>
      withPixelCount(await this.#shootPair(pair)),
    );
    // What a reused tab has shown before can change a few pixels. So new tabs take the other order.
    await this.browser.closeTabs();
    const doubtful = [...pairs.keys()].filter((index) => {
      const { before, after, verdict } = results[index]!;
      return verdict === 'changed' && before.file && after.file;
    });
    await mapWithProgress(this.run, 'Confirming', doubtful.reverse(), async (index) => {
      const [before, after] = pairs[index]!;
      const first = results[index]!;
      const second = [before, { ...after, page: after.secondPage ?? after.page }] as const;
      // Nothing but a real change, or a page that varies, explains a large difference.
      const again =
        first.pixels > FEW_PIXELS
          ? { ...first, after: await this.shoot(second[1]) }
          : await this.#shootPair(second);
      if (isRepeat(first, again)) return;
      // A tab of its own for each picture costs the most, and settles it.
      const [one, other] = await Promise.all([
        this.#shootPair([before, after], { isolated: true }),
        this.#shootPair(second, { isolated: true }),
      ]);
      results[index] = isRepeat(one, other)
        ? withPixelCount(one)
        : { ...first, verdict: 'unstable' };
    });
    return results;
  }

  async #shootPair(pair: readonly [Target, Target], how = {}): Promise<ShotPair> {
    const [before, after] = await Promise.all([this.shoot(pair[0], how), this.shoot(pair[1], how)]);
    if (!before.file && !after.file) return { before, after, verdict: 'unstable' };
    return { before, after, verdict: before.file === after.file ? 'same' : 'changed' };
  }

  /** Playwright's `screenshot` takes a third longer, to do what the harness has already done. */
  async #capture({ session }: Tab, size: Size, { sitePath }: PreviewPage): Promise<string> {
    const [width, height] = (['width', 'height'] as const).map((key) =>
      Math.min(Math.max(size[key], VIEWPORT[key]), MAX_SIZE[key]),
    ) as [number, number];
    if (size.width > width || size.height > height) {
      const name = path.posix.dirname(sitePath);
      this.run.onWarning(`Only the first ${width} × ${height} pixels of "${name}" are compared.`);
    }
    const overflows = width > VIEWPORT.width || height > VIEWPORT.height;
    const { data } = await session.send('Page.captureScreenshot', {
      optimizeForSpeed: true,
      captureBeyondViewport: overflows,
      clip: overflows ? { x: 0, y: 0, width, height, scale: 1 } : undefined,
    });
    const file = path.join(this.folder, `${digest(data)}.png`);
    fs.writeFileSync(file, data, 'base64');
    return file;
  }
}

function withPixelCount(pair: ShotPair): ComparedPair {
  const [before, after] = [pair.before.file, pair.after.file];
  const differs = before && after && before !== after;
  return { ...pair, pixels: differs ? countChanged(readBitmap(before), readBitmap(after)) : 0 };
}

function isRepeat(first: ShotPair, second: ShotPair): boolean {
  return first.before.file === second.before.file && first.after.file === second.after.file;
}
