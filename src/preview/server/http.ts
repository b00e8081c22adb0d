import fs from 'node:fs';
import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { lookup } from 'mrmime';
import type { Asset } from '../render/renderer';

export interface Reply {
  status?: number;
  /** A file name, for the content type. */
  name: string;
  body: Asset;
  location?: string;
}

export function htmlReply(text: string, status = 200): Reply {
  return { status, name: 'page.html', body: { text } };
}

export function redirectTo(location: string): Reply {
  return { ...htmlReply('', 302), location };
}

export async function send(response: ServerResponse, reply: Reply): Promise<void> {
  const { status = 200, name, body, location } = reply;
  // Opened first, so that a file that cannot be read is still in time for an error page.
  const content =
    'file' in body ? (await fs.promises.open(body.file)).createReadStream() : body.text;
  const type =
    lookup(name) ?? (name.endsWith('.ico') ? 'image/x-icon' : 'application/octet-stream');
  response.writeHead(status, {
    'content-type': type.startsWith('text/') ? `${type}; charset=utf-8` : type,
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    ...(location && { location }),
  });
  if (typeof content === 'string') response.end(content);
  // It fails only when the browser has left.
  else await pipeline(content, response).catch(() => {});
}
