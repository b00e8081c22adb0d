// Decides whether two pages look different. A difference counts only if it can be repeated.

import fs from 'node:fs';
import path from 'node:path';
import clamp from 'lodash/clamp';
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
export type Screenshot = { file: string; error?: never } | { file?: never; error: string };

export interface Target {
  site: Site;
  page: PreviewPage;
  /** The same page from a second render, which differs if a model does. */
  secondPage?: PreviewPage;
}

export type Verdict = 'same' | 'changed' | 'unstable';

interface ScreenshotPair {
  before: Screenshot;
  after: Screenshot;
  verdict: Verdict;
}

type ComparedPair = ScreenshotPair & { pixels: number };

export class Screenshotter {
  constructor(
    private readonly run: RunOptions,
    private readonly browser: BrowserPool,
    private readonly folder: string,
  ) {}

  async take({ site, page }: Target, { isolated = false } = {}): Promise<Screenshot> {
    const capture = (tab: Tab, size: Size): Promise<string> => this.#capture(tab, size, page);
    const { result, problems } = await this.browser.visit(site, page, capture, { isolated });
    return result ? { file: result } : { error: problems.at(-1)!.message };
  }

  /** Each pair is the commit's page and the working tree's. */
  async compare(pairs: readonly (readonly [Target, Target])[]): Promise<ComparedPair[]> {
    const results = await mapWithProgress(this.run, 'Comparing', pairs, async (pair) =>
      withPixelCount(await this.#takePair(pair)),
    );
    // A tab's earlier pages can change a few pixels, so repeat in new tabs and in reverse order.
    await this.browser.closeTabs();
    const unconfirmed = [...pairs.keys()].filter((index) => {
      const { before, after, verdict } = results[index]!;
      return verdict === 'changed' && before.file && after.file;
    });
    await mapWithProgress(this.run, 'Confirming', unconfirmed.reverse(), async (index) => {
      const [before, after] = pairs[index]!;
      const first = results[index]!;
      const second = [before, { ...after, page: after.secondPage ?? after.page }] as const;
      // Nothing but a real change, or a page that varies, explains a large difference.
      const again =
        first.pixels > FEW_PIXELS
          ? { ...first, after: await this.take(second[1]) }
          : await this.#takePair(second);
      if (isRepeat(first, again)) return;
      // The two attempts disagree. A new tab for each screenshot is slow, but rules out earlier pages.
      const [one, other] = await Promise.all([
        this.#takePair([before, after], { isolated: true }),
        this.#takePair(second, { isolated: true }),
      ]);
      results[index] = isRepeat(one, other)
        ? withPixelCount(one)
        : { ...first, verdict: 'unstable' };
    });
    return results;
  }

  async #takePair(pair: readonly [Target, Target], options = {}): Promise<ScreenshotPair> {
    const [before, after] = await Promise.all([
      this.take(pair[0], options),
      this.take(pair[1], options),
    ]);
    if (!before.file && !after.file) return { before, after, verdict: 'unstable' };
    return { before, after, verdict: before.file === after.file ? 'same' : 'changed' };
  }

  /** Playwright's `screenshot` takes a third longer, to do what the harness has already done. */
  async #capture({ session }: Tab, size: Size, { sitePath }: PreviewPage): Promise<string> {
    const width = clamp(size.width, VIEWPORT.width, MAX_SIZE.width);
    const height = clamp(size.height, VIEWPORT.height, MAX_SIZE.height);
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

function withPixelCount(pair: ScreenshotPair): ComparedPair {
  const [before, after] = [pair.before.file, pair.after.file];
  const differs = before && after && before !== after;
  return { ...pair, pixels: differs ? countChanged(readBitmap(before), readBitmap(after)) : 0 };
}

function isRepeat(first: ScreenshotPair, second: ScreenshotPair): boolean {
  return first.before.file === second.before.file && first.after.file === second.after.file;
}
