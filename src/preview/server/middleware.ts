// The live server's entry point. A request for a docs page goes through:
//   site.ts                  matches the route, and turns errors into error pages
//   catalog/live-catalog.ts  gets the pantry's analysis (catalog/analysis.ts)
//   catalog/docs-page.ts     renders the Markdown and each variant into views/docs.hbs
//   live-reload.ts           adds the script that reloads the page after an edit

import type { IncomingMessage, ServerResponse } from 'node:http';
import { contentTypeOf, sendFile } from '../../assets/send-file';
import { openPantry } from '../../core/discovery/location';
import { formatError } from '../../core/model/roux-error';
import { realPath } from '../../fs/disk';
import { BuildCache } from '../render/build-cache';
import type { ResolvedOptions } from '../render/options';
import { Renderer } from '../render/renderer';
import { EVENTS_PATH, LiveReload } from './live-reload';
import { redirectTo, Site, type Reply } from './site';
import { Watcher } from './watcher';

/** Express and Connect remove the mount path from `url`, and keep it in `originalUrl`. */
type Request = IncomingMessage & { originalUrl?: string };

export interface Preview {
  /**
   * Handles a request and response of `node:http`. They are typed loosely so that you need no
   * `@types/node`. Without `next`, an unknown URL gets a 404 page.
   */
  middleware(this: void, request: object, response: object, next?: () => void): void;
  /** Stops watching files, stops rendering, and closes the connections of open pages. */
  close(this: void): Promise<void>;
}

export async function startPreview(options: ResolvedOptions): Promise<Preview> {
  // Throws if the folder is not a pantry.
  openPantry(options.name, options.folder);

  const liveReload: LiveReload = new LiveReload((state) => site.isUpToDate(state));
  const watcher = new Watcher(realPath(options.folder));
  const cache = new BuildCache(watcher, liveReload.checkSoon);
  const renderer = new Renderer(options, cache);
  const site = new Site(options, cache, renderer);
  watcher.onChange(liveReload.checkSoon);

  function close(): Promise<void> {
    watcher.close();
    liveReload.close();
    return renderer.close();
  }

  async function handle(
    request: Request,
    response: ServerResponse,
    next?: () => void,
  ): Promise<void> {
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return next ? next() : void response.writeHead(405, { allow: 'GET, HEAD' }).end();
    }
    const [pathname, search] = splitRequestUrl(request.url);
    if (pathname === EVENTS_PATH)
      return liveReload.connect(new URLSearchParams(search), request, response);

    // Every URL in a page is relative, so the mount path needs a trailing slash.
    const [fullPath] = splitRequestUrl(request.originalUrl ?? request.url);
    if (pathname === '/' && !fullPath.endsWith('/')) {
      return send(request, response, redirectTo(`./${fullPath.split('/').at(-1)}/${search}`));
    }

    const isNavigation = request.headers.accept?.includes('text/html') ?? false;
    const reply = await site.respond({ pathname, search, isNavigation }, !!next);
    return reply ? send(request, response, reply) : next!();
  }

  try {
    await renderer.pages.preload({ withPantryHelpers: false });
  } catch (error) {
    await close();
    throw error;
  }

  return {
    middleware(request, untypedResponse, next) {
      const response = untypedResponse as ServerResponse;
      handle(request as Request, response, next).catch((error: unknown) => {
        if (!response.headersSent)
          response.writeHead(500, { 'content-type': 'text/plain; charset=utf-8' });
        response.end(formatError(error));
      });
    },
    close,
  };
}

/** `new URL` would read `//x` as a host name, and would remove `..` segments. */
function splitRequestUrl(url = '/'): [pathname: string, search: string] {
  const mark = url.includes('?') ? url.indexOf('?') : url.length;
  return [url.slice(0, mark) || '/', url.slice(mark)];
}

async function send(
  request: IncomingMessage,
  response: ServerResponse,
  reply: Reply,
): Promise<void> {
  const { status = 200, name, body, location } = reply;
  if ('file' in body) return sendFile(request, response, body.file, name);
  response.writeHead(status, {
    'content-type': contentTypeOf(name) ?? 'application/octet-stream',
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    ...(location && { location }),
  });
  response.end(body.text);
}
