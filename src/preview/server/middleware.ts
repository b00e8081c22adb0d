import type { IncomingMessage, ServerResponse } from 'node:http';
import { openPantry } from '../../core/discovery/location';
import { realPath } from '../../fs/disk';
import { formatError } from '../../core/model/roux-error';
import type { Project } from '../render/project';
import { Outputs } from '../render/outputs';
import { Renderer } from '../render/renderer';
import { redirectTo, send } from './http';
import { EVENTS_PATH, LivePages } from './live';
import { Site } from './site';
import { Watcher } from './watcher';

type Request = IncomingMessage & { originalUrl?: string };

export interface Preview {
  /**
   * Takes the request and response of `node:http`, typed loosely so as to need no `@types/node`.
   * Without `next`, it answers an unknown URL with a 404 page.
   */
  middleware(this: void, request: object, response: object, next?: () => void): void;
  /** Stops watching, and ends the workers and the connections of open pages. */
  close(this: void): Promise<void>;
}

export async function startPreview(project: Project): Promise<Preview> {
  openPantry(project.name, project.folder);

  const watcher = new Watcher(realPath(project.folder));
  const outputs: Outputs = new Outputs(watcher, () => pages.noteChange());
  watcher.onChange(() => pages.noteChange());
  const renderer = new Renderer(project, outputs);
  const site = new Site(project, outputs, renderer);
  const pages = new LivePages((state) => site.isCurrent(state));

  function close(): Promise<void> {
    watcher.close();
    pages.close();
    return renderer.close();
  }

  try {
    await renderer.pages.expectHelpers(false);
  } catch (error) {
    await close();
    throw error;
  }

  async function handle(
    request: Request,
    response: ServerResponse,
    next?: () => void,
  ): Promise<void> {
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return next ? next() : void response.writeHead(405, { allow: 'GET, HEAD' }).end();
    }
    const [pathname, search] = splitUrl(request.url);
    if (pathname === EVENTS_PATH)
      return pages.connect(new URLSearchParams(search), request, response);

    // Every URL in a page is relative, so the mount path needs its slash.
    const [wholePath] = splitUrl(request.originalUrl ?? request.url);
    if (pathname === '/' && !wholePath.endsWith('/')) {
      return send(request, response, redirectTo(`./${wholePath.split('/').at(-1)}/${search}`));
    }

    const visit = {
      pathname,
      search,
      isNavigation: request.headers.accept?.includes('text/html') ?? false,
    };
    const reply = await site.answer(visit, !!next);
    return reply ? send(request, response, reply) : next!();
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

/** Not `new URL`, which would take `//x` for a host, and tidy a `..` away. */
function splitUrl(url = '/'): [pathname: string, search: string] {
  const mark = url.includes('?') ? url.indexOf('?') : url.length;
  return [url.slice(0, mark) || '/', url.slice(mark)];
}
