import { EventEmitter, once } from 'node:events';
import type { Browser, CDPSession, Page, Request } from 'playwright-core';
import { urlPathOf } from '../../assets/url-path';
import { formatError } from '../../core/model/roux-error';
import { browserFile } from '../../preview/catalog/views';
import { TimeoutError, withTimeLimit } from '../../preview/render/errors';
import type { Asset } from '../../preview/render/urls';
import type { PreviewPage, Site } from '../site';
import { ORIGIN, sitePathOf, startProxy, type Proxy } from './proxy';
import { sourceLocationOf } from './stack';

export const VIEWPORT = { width: 1280, height: 720 };

/** A page that asks for more after every response is taken as it is after this many rounds. */
const MAX_SETTLE_ROUNDS = 10;
/** These stay open for as long as the page does. */
const STREAMS = ['media', 'eventsource'];

export interface Problem {
  kind: 'render' | 'uncaught-error' | 'request' | 'axe' | 'timeout' | 'page' | 'blocked';
  message: string;
}

export type Size = typeof VIEWPORT;

/** `loadedUrl` is where the document came from. Unlike the page's URL, `pushState` does not change it. */
type Settled = Size & { loadedUrl: string };

/** Reads something from a page that has come to rest. */
export type Inspect<T> = (tab: Tab, size: Size) => Promise<T>;

export interface Visit<T> {
  /** Missing if the page hangs, crashes or leaves. The last problem then says why. */
  result?: T;
  problems: Problem[];
}

/** A browser context with one page, which shows the previews of one site, one at a time. */
export class Tab {
  /** Whether it can show another page. */
  isUsable = true;
  #problems: (Problem | Promise<Problem>)[] = [];
  readonly #pending = new Set<Request>();
  readonly #network = new EventEmitter();
  #networkEvents = 0;

  private constructor(
    readonly site: Site,
    readonly page: Page,
    readonly session: CDPSession,
    /** What it serves besides the site's files, by site path. */
    readonly files: Map<string, Asset>,
    private readonly proxy: Proxy,
  ) {
    page
      .on('pageerror', (error) => this.#problems.push(this.#uncaught(error)))
      .on('popup', (popup) => void popup.close().catch(() => {}))
      .on('websocket', (socket) => this.#add('blocked', socket.url()))
      .on('request', (request) => this.#onRequest(request))
      .on('requestfinished', (request) => this.#onRequestEnd(request))
      .on('requestfailed', (request) => {
        const { errorText } = request.failure()!;
        if (errorText !== 'net::ERR_ABORTED') this.#addFailedRequest(request, errorText);
        this.#onRequestEnd(request);
      })
      // An HTTP error is not a `requestfailed`.
      .on('response', (response) => {
        if (response.status() < 400) return;
        this.#addFailedRequest(response.request(), `${response.status()} ${response.statusText()}`);
        this.#onRequestEnd(response.request());
      });
  }

  static async open(browser: Browser, site: Site): Promise<Tab> {
    const files = new Map<string, Asset>();
    const proxy = await startProxy(async (name) => files.get(name) ?? site.fileAt(name));
    try {
      const context = await browser.newContext({
        // Chromium otherwise connects to this machine's own ports directly.
        proxy: { server: proxy.url, bypass: '<-loopback>' },
        viewport: VIEWPORT,
        locale: 'en-US',
        timezoneId: 'UTC',
        serviceWorkers: 'block',
        acceptDownloads: false,
        bypassCSP: true,
      });
      context.setDefaultTimeout(0);
      await context.addInitScript({ path: browserFile('harness.js') });
      const page = await context.newPage();
      return new Tab(site, page, await context.newCDPSession(page), files, proxy);
    } catch (error) {
      proxy.close();
      throw error;
    }
  }

  async visit<T>({ sitePath, html }: PreviewPage, inspect: Inspect<T>): Promise<Visit<T>> {
    const { timeLimit } = this.site.options;
    const url = `${ORIGIN}/${urlPathOf(sitePath)}`;
    this.files.set(sitePath, { text: html });
    this.#problems = [];
    this.#pending.clear();
    const visit: Visit<T> = { problems: [] };
    try {
      const { loadedUrl, ...size } = await withTimeLimit(timeLimit, () => this.#load(url));
      if (sitePathOf(loadedUrl) !== sitePath) throw new Error('It goes to another page.');
      visit.problems = await this.#takeProblems();
      visit.result = await withTimeLimit(timeLimit, () => inspect(this, size));
      await withTimeLimit(timeLimit, () => this.#reset()).catch(() => (this.isUsable = false));
    } catch (error) {
      this.isUsable = false;
      visit.problems.push(...(await this.#takeProblems()), failureOf(error));
    }
    this.files.delete(sitePath);
    return visit;
  }

  async close(): Promise<void> {
    this.proxy.close();
    await this.page.context().close();
  }

  async #load(url: string): Promise<Settled> {
    await this.page.goto(url);
    for (let round = 1; ; round++) {
      const eventsBefore = this.#networkEvents;
      const settled = await this.page.evaluate<Settled>('__rouxHarness.settle()');
      while (this.#pending.size > 0) await once(this.#network, 'end');
      if (this.#networkEvents === eventsBefore || round === MAX_SETTLE_ROUNDS) return settled;
    }
  }

  /** Leaves nothing of the page that could change the next one, or be reported for it. */
  async #reset(): Promise<void> {
    await this.page.goto('about:blank');
    const storageTypes = 'cookies,indexeddb,cache_storage,file_systems';
    await this.session.send('Storage.clearDataForOrigin', { origin: ORIGIN, storageTypes });
  }

  #onRequest(request: Request): void {
    const url = request.url();
    if (!/^https?:/.test(url)) return;
    if (sitePathOf(url) === undefined) this.#add('blocked', url);
    this.#networkEvents++;
    if (!STREAMS.includes(request.resourceType())) this.#pending.add(request);
  }

  #onRequestEnd(request: Request): void {
    if (!this.#pending.delete(request)) return;
    this.#networkEvents++;
    this.#network.emit('end');
  }

  #addFailedRequest(request: Request, cause: string): void {
    const url = request.url();
    if (sitePathOf(url) !== undefined)
      this.#add('request', `${request.method()} ${url.slice(ORIGIN.length)}: ${cause}`);
  }

  #add(kind: Problem['kind'], message: string): void {
    this.#problems.push({ kind, message });
  }

  async #uncaught({ name, message, stack }: Error): Promise<Problem> {
    const location = await sourceLocationOf(stack, this.site);
    const parts = [location, name, message];
    return { kind: 'uncaught-error', message: parts.filter(Boolean).join(': ') };
  }

  /** Each once, in an order that does not depend on timing. */
  async #takeProblems(): Promise<Problem[]> {
    const problems = await Promise.all(this.#problems.splice(0).map((it) => Promise.resolve(it)));
    const byText = new Map(problems.map((each) => [`${each.kind} ${each.message}`, each]));
    return [...byText.keys()].sort().map((text) => byText.get(text)!);
  }
}

function failureOf(error: unknown): Problem {
  if (error instanceof TimeoutError) return { kind: 'timeout', message: error.message };
  // Playwright's messages start with its method's name, and end with a log.
  const [cause] = formatError(error)
    .replace(/^\w+\.\w+: /, '')
    .split('\n');
  return { kind: 'page', message: `The page did not stay open: ${cause}` };
}
