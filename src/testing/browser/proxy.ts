// A tab sends every request to its own proxy, which answers for one host and forwards nothing.
// So both sides of a diff have the same URLs, and no page can reach the network. Playwright's
// `route` would do that too, but it turns off the browser's cache.

import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { contentTypeOf, sendFile } from '../../assets/send-file';
import { segmentsOf } from '../../assets/url-path';
import type { Asset } from '../../preview/render/urls';

/** A name under `localhost` is a secure context, as a published catalog is. */
export const ORIGIN = 'http://roux.localhost';

export interface Proxy {
  url: string;
  close(): void;
}

type Find = (sitePath: string) => Promise<Asset | undefined>;

/** `undefined` for a URL on another host. */
export function sitePathOf(url: string): string | undefined {
  if (!url.startsWith(`${ORIGIN}/`)) return undefined;
  const { pathname } = new URL(url);
  return segmentsOf(pathname)?.join('/') ?? pathname;
}

export async function startProxy(find: Find): Promise<Proxy> {
  const server = http.createServer((request, response) => {
    respond(request, response, find).catch(() => refuse(response, 500));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}

async function respond(
  request: http.IncomingMessage,
  response: http.ServerResponse,
  find: Find,
): Promise<void> {
  const sitePath = sitePathOf(request.url!);
  // To a page, a closed connection looks as if the machine were offline.
  if (sitePath === undefined) return void response.destroy();
  const asset = await find(sitePath);
  if (!asset) return refuse(response, 404);
  response.setHeader('cache-control', sitePath.endsWith('.html') ? 'no-store' : 'max-age=86400');
  if ('file' in asset) return sendFile(request, response, asset.file, sitePath);
  response.setHeader('content-type', contentTypeOf(sitePath) ?? 'text/plain').end(asset.text);
}

function refuse(response: http.ServerResponse, status: number): void {
  response.writeHead(status, { 'cache-control': 'no-store' }).end();
}
