import type { IncomingMessage, ServerResponse } from 'node:http';
import { contentTypeOf, sendFile } from '../../assets/send-file';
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

export async function send(
  request: IncomingMessage,
  response: ServerResponse,
  { status = 200, name, body, location }: Reply,
): Promise<void> {
  if ('file' in body) return sendFile(request, response, body.file, name);
  response.writeHead(status, {
    'content-type': contentTypeOf(name) ?? 'application/octet-stream',
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    ...(location && { location }),
  });
  response.end(body.text);
}
