import os from 'node:os';
import clamp from 'lodash/clamp';
import once from 'lodash/once';
import pLimit from 'p-limit';
import type { Browser, BrowserType } from 'playwright-core';
import { expectPeers, loadPeer } from '../../preview/render/peers';
import type { RunOptions } from '../run';
import type { PreviewPage, Site } from '../site';
import { BROWSER_FIX, findBrowser } from './find-browser';
import { Tab, type Inspect, type Visit } from './tab';

/** With two, a page that hangs does not hold up the rest. More than one for each core gains nothing. */
const CONCURRENCY = clamp(os.availableParallelism(), 2, 8);

const PURPOSE = 'open previews in a browser';

/** Chromium ignores a name that it does not know. */
const FEATURES_OFF = [
  // With these, each page starts a process or a frame of its own.
  'BackForwardCache,ProactivelySwapBrowsingInstance,RenderDocument,SpareRendererForSitePerProcess',
  // These draw the browser's own toolbar as web pages, even when it is headless.
  'InitialWebUI,WebUIOmniboxAimPopup,WebUIOmniboxPopup,WebUIReloadButton',
  // This list replaces Playwright's, so it repeats what matters of that.
  'DestroyProfileOnBrowserClose,MediaRouter,PaintHolding,msForceBrowserSignIn',
];

const ARGS = [
  `--disable-features=${FEATURES_OFF.join()}`,
  // Drawing in software gives the same pixels each time, and is faster than emulating a GPU.
  '--disable-gpu',
  '--disable-partial-raster',
  '--disable-smooth-scrolling',
  // These two stop the traffic that does not go through a tab's proxy.
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  '--force-webrtc-ip-handling-policy=disable_non_proxied_udp',
];

/** Opens previews in the installed browser. Tabs are reused, since a new one triples the cost. */
export class BrowserPool {
  readonly #limit = pLimit(CONCURRENCY);
  readonly #launch: () => Promise<Browser>;
  #browser: Promise<Browser> | undefined;
  #idle: Tab[] = [];
  #isClosed = false;

  /** Throws if a peer or the browser is missing. The browser starts only when it is needed. */
  constructor(
    private readonly run: RunOptions,
    otherPeers: string[] = [],
  ) {
    const { options, browser } = run;
    expectPeers(['playwright-core', ...otherPeers], options, PURPOSE);
    const chromium = once(
      () => loadPeer<{ chromium: BrowserType }>(['playwright-core'], options, PURPOSE).chromium,
    );
    const executablePath = findBrowser(browser, () => chromium().executablePath());
    this.#launch = () => launch(chromium(), executablePath);
  }

  /** @param isolated Whether it needs a context that has shown no other page. */
  visit<T>(
    site: Site,
    page: PreviewPage,
    inspect: Inspect<T>,
    { isolated = false } = {},
  ): Promise<Visit<T>> {
    return this.#limit(async () => {
      if (this.#isClosed) throw new Error('The browser is closed.');
      const browser = await (this.#browser ??= this.#launch());
      const index = isolated ? -1 : this.#idle.findIndex((tab) => tab.site === site);
      const tab = index === -1 ? await Tab.open(browser, site) : this.#idle.splice(index, 1)[0]!;
      const visit = await tab.visit(page, inspect);
      if (tab.isUsable && !isolated && !this.#isClosed) this.#idle.push(tab);
      else await tab.close();
      if (!browser.isConnected()) throw new Error('The browser ended, perhaps for lack of memory.');
      for (const { kind, message } of visit.problems)
        if (kind === 'blocked') this.run.onWarning(`Blocked a request to ${message}`);
      return visit;
    });
  }

  /** Makes the next visits use new contexts. */
  async closeTabs(): Promise<void> {
    await Promise.allSettled(this.#idle.splice(0).map((tab) => tab.close()));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.closeTabs();
    await (await this.#browser?.catch(() => undefined))?.close();
  }
}

async function launch(chromium: BrowserType, executablePath: string): Promise<Browser> {
  // `withTempFolder` handles the signals.
  const signals = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false };
  try {
    return await chromium.launch({ executablePath, args: ARGS, ...signals });
  } catch (cause) {
    const output = /\[err\] (.+)/.exec(String(cause))?.[1];
    const reason = output ? ` (${output.trim()})` : '';
    throw new Error(`${executablePath} does not start${reason}: ${BROWSER_FIX}.`, { cause });
  }
}
