// Live reload. Each page carries a script with the page's state in its URL. The script opens an
// event stream with that state, and the server sends `reload` once the state is out of date.

import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import path from 'node:path';
import debounce from 'lodash/debounce';
import escapeHtml from 'lodash/escape';
import { INTERNAL_FOLDER, rootFrom } from '../render/urls';

/** Long enough for the writes of one save to count as one change. */
const DEBOUNCE_MS = 15;
const MAX_WAIT_MS = 200;

/** A browser opens at most six connections to a host. Pages beyond this limit poll instead. */
const MAX_STREAMS_PER_BROWSER = 2;
const POLL_MS = 400;

/** With each browser's address. It is global, since one server may have several previews mounted. */
const openStreams = new Map<ServerResponse, string | undefined>();

export const LIVE_SCRIPT = path.join(__dirname, '../browser/live.js');
export const EVENTS_PATH = `/${INTERNAL_FOLDER}/events`;

export interface PageState {
  pathname: string;
  search: string;
  /** The build cache's revision when the page was rendered. */
  revision: string;
  /** The digest of a catalog page, `FAILED` or `TIMED_OUT` for an error page, or `''` for a preview. */
  fingerprint: string;
}

export const FAILED = 'failed';
export const TIMED_OUT = 'timed-out';

/** The relative URL of the catalog's root. */
export function relativeRootUrl(pathname: string): string {
  return rootFrom(Math.max(0, pathname.split('/').length - 2));
}

/** The script also prints `warnings` in the browser's console. */
export function withLiveScript(html: string, state: PageState, warnings: string[] = []): string {
  const url = `${relativeRootUrl(state.pathname)}${INTERNAL_FOLDER}/live.js?${new URLSearchParams({ ...state }).toString()}`;
  const data =
    warnings.length > 0 ? ` data-warnings="${escapeHtml(JSON.stringify(warnings))}"` : '';
  const script = `<script async src="${escapeHtml(url)}"${data}></script>`;
  const end = html.search(/<\/body>\s*(<\/html>\s*)?$/i);
  return end === -1 ? html + script : html.slice(0, end) + script + html.slice(end);
}

export class LiveReload {
  readonly #pages = new Map<ServerResponse, PageState>();
  /** A polling page sends back the last id that it got, and is checked only if this one is newer. */
  #changeId = randomUUID();
  #isClosed = false;

  readonly #checkAll = debounce(
    () => {
      this.#changeId = randomUUID();
      this.#pages.forEach((_, response) => void this.#check(response));
    },
    DEBOUNCE_MS,
    { maxWait: MAX_WAIT_MS },
  );

  constructor(private readonly isUpToDate: (state: PageState) => Promise<boolean>) {}

  /** Reloads the open pages that are out of date. */
  readonly checkSoon = (): void => {
    if (!this.#isClosed) this.#checkAll();
  };

  async connect(
    query: URLSearchParams,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    // 204 tells a browser not to reconnect.
    if (this.#isClosed) return void response.writeHead(204).end();
    const read = (key: keyof PageState): string => query.get(key) ?? '';
    this.#pages.set(response, {
      pathname: read('pathname'),
      search: read('search'),
      revision: read('revision'),
      fingerprint: read('fingerprint'),
    });
    const staysOpen = reserveStream(request, response);
    response.on('close', () => [this.#pages, openStreams].forEach((each) => each.delete(response)));
    response.writeHead(200, {
      'content-type': 'text/event-stream',
      'cache-control': 'no-store, no-transform',
    });
    response.write(`retry: ${POLL_MS}\n\n`);

    const changeId = this.#changeId;
    if (request.headers['last-event-id'] !== changeId) await this.#check(response);
    if (!staysOpen && this.#pages.delete(response)) response.end(`id: ${changeId}\n\n`);
  }

  close(): void {
    this.#isClosed = true;
    this.#checkAll.cancel();
    for (const response of this.#pages.keys()) response.end();
    this.#pages.clear();
  }

  async #check(response: ServerResponse): Promise<void> {
    const isUpToDate = await this.isUpToDate(this.#pages.get(response)!);
    if (!isUpToDate && this.#pages.delete(response)) response.end('data: reload\n\n');
  }
}

/** Returns whether the connection may stay open. */
function reserveStream({ headers, socket }: IncomingMessage, response: ServerResponse): boolean {
  if (!headers['user-agent']?.startsWith('Mozilla/')) return true;
  const others = [...openStreams.values()].filter((address) => address === socket.remoteAddress);
  if (others.length < MAX_STREAMS_PER_BROWSER) openStreams.set(response, socket.remoteAddress);
  return openStreams.has(response);
}
