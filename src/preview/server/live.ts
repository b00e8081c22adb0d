// Live reload: a page says what it was made from, and hears back once that is out of date.

import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import path from 'node:path';
import Handlebars from 'handlebars';
import debounce from 'lodash/debounce';
import { OWN_FILES, rootFrom } from '../render/urls';

/** Long enough for the writes of one save to land together. */
const SETTLE_MS = 15;
const LONGEST_WAIT_MS = 200;

/** A browser allows a host six connections. Its further pages ask again and again instead. */
const HELD_FOR_A_BROWSER = 2;
const ASK_AGAIN_MS = 400;

/** Each with its browser's address. One server may have several previews mounted. */
const held = new Map<ServerResponse, string | undefined>();

export const LIVE_SCRIPT = path.join(__dirname, '../browser/live.js');
export const EVENTS_PATH = `/${OWN_FILES}/events`;

export interface PageState {
  pathname: string;
  search: string;
  /** Of what was compiled for the page. */
  revision: string;
  /** A digest of a catalog page, `FAILED` or `OVERRAN`. */
  content: string;
}

export const FAILED = 'failed';
export const OVERRAN = 'overran';

export function rootOf(pathname: string): string {
  return rootFrom(Math.max(0, pathname.split('/').length - 2));
}

export function withLiveScript(html: string, state: PageState): string {
  const url = `${rootOf(state.pathname)}${OWN_FILES}/live.js?${new URLSearchParams({ ...state }).toString()}`;
  const script = `<script async src="${Handlebars.escapeExpression(url)}"></script>`;
  const end = html.search(/<\/body>\s*(<\/html>\s*)?$/i);
  return end === -1 ? html + script : html.slice(0, end) + script + html.slice(end);
}

export class LivePages {
  readonly #pages = new Map<ServerResponse, PageState>();
  /** Names the latest change. A page that asks again says which it was last checked against. */
  #change = randomUUID();
  #isClosed = false;

  readonly #checkSoon = debounce(
    () => {
      this.#change = randomUUID();
      this.#pages.forEach((_, response) => void this.#check(response));
    },
    SETTLE_MS,
    { maxWait: LONGEST_WAIT_MS },
  );

  constructor(private readonly isCurrent: (state: PageState) => Promise<boolean>) {}

  noteChange(): void {
    if (!this.#isClosed) this.#checkSoon();
  }

  async connect(
    query: URLSearchParams,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    // 204 tells a browser not to come back.
    if (this.#isClosed) return void response.writeHead(204).end();
    const read = (key: keyof PageState): string => query.get(key) ?? '';
    this.#pages.set(response, {
      pathname: read('pathname'),
      search: read('search'),
      revision: read('revision'),
      content: read('content'),
    });
    const mayStay = hold(request, response);
    response.on('close', () => [this.#pages, held].forEach((each) => each.delete(response)));
    response.writeHead(200, {
      'content-type': 'text/event-stream',
      'cache-control': 'no-store, no-transform',
    });
    response.write(`retry: ${ASK_AGAIN_MS}\n\n`);

    const change = this.#change;
    if (request.headers['last-event-id'] !== change) await this.#check(response);
    if (!mayStay && this.#pages.delete(response)) response.end(`id: ${change}\n\n`);
  }

  close(): void {
    this.#isClosed = true;
    this.#checkSoon.cancel();
    for (const response of this.#pages.keys()) response.end();
    this.#pages.clear();
  }

  async #check(response: ServerResponse): Promise<void> {
    const isCurrent = await this.isCurrent(this.#pages.get(response)!);
    if (!isCurrent && this.#pages.delete(response)) response.end('data: reload\n\n');
  }
}

/** Gives whether the connection may stay open. */
function hold({ headers, socket }: IncomingMessage, response: ServerResponse): boolean {
  if (!headers['user-agent']?.startsWith('Mozilla/')) return true;
  const others = [...held.values()].filter((address) => address === socket.remoteAddress);
  if (others.length < HELD_FOR_A_BROWSER) held.set(response, socket.remoteAddress);
  return held.has(response);
}
