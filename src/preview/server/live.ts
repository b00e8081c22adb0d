// Live reload: a page says what it was made from, and hears back once that is out of date.

import type { ServerResponse } from 'node:http';
import path from 'node:path';
import Handlebars from 'handlebars';
import debounce from 'lodash/debounce';
import { OWN_FILES, rootFrom } from '../render/urls';

/** Long enough for the writes of one save to land together. */
const SETTLE_MS = 15;
const LONGEST_WAIT_MS = 200;

export const LIVE_SCRIPT = path.join(__dirname, '../browser/live.js');
export const EVENTS_PATH = `/${OWN_FILES}/events`;

export interface PageState {
  pathname: string;
  search: string;
  /** Of what was compiled for the page. */
  revision: string;
  /** A digest of a catalog page, or `FAILED`. */
  content: string;
}

export const FAILED = 'failed';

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
  #isClosed = false;

  readonly checkSoon = debounce(
    () => this.#pages.forEach((_, response) => void this.#check(response)),
    SETTLE_MS,
    {
      maxWait: LONGEST_WAIT_MS,
    },
  );

  constructor(private readonly isCurrent: (state: PageState) => Promise<boolean>) {}

  connect(query: URLSearchParams, response: ServerResponse): void {
    // 204 tells a browser not to come back.
    if (this.#isClosed) return void response.writeHead(204).end();
    const read = (key: keyof PageState): string => query.get(key) ?? '';
    this.#pages.set(response, {
      pathname: read('pathname'),
      search: read('search'),
      revision: read('revision'),
      content: read('content'),
    });
    response.on('close', () => this.#pages.delete(response));
    response.writeHead(200, {
      'content-type': 'text/event-stream',
      'cache-control': 'no-store, no-transform',
    });
    response.write('retry: 500\n\n');
    void this.#check(response);
  }

  close(): void {
    this.#isClosed = true;
    this.checkSoon.cancel();
    for (const response of this.#pages.keys()) response.end();
    this.#pages.clear();
  }

  async #check(response: ServerResponse): Promise<void> {
    const isCurrent = await this.isCurrent(this.#pages.get(response)!);
    if (!isCurrent && this.#pages.delete(response)) response.end('data: reload\n\n');
  }
}
