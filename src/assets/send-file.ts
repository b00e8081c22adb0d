import type { IncomingMessage, ServerResponse } from 'node:http';
import path from 'node:path';

const FILE_HEADERS = ['content-length', 'content-range', 'content-type', 'etag', 'last-modified'];

/**
 * Sends a file, with support for range and conditional requests. The caller must check that the
 * file is public. Rejects, without sending anything, if the file cannot be read.
 *
 * @param name The file name that decides the content type.
 */
export function sendFile(
  request: IncomingMessage,
  response: ServerResponse,
  file: string,
  name = file,
): Promise<void> {
  const send = require('send') as typeof import('send');
  return new Promise((resolve, reject) => {
    response.once('close', resolve);
    const urlPath = encodeURIComponent(path.basename(file));
    send(request, urlPath, { root: path.dirname(file), dotfiles: 'allow' })
      .on('headers', () => {
        const type = contentTypeOf(name);
        if (type) response.setHeader('content-type', type);
        response.setHeader('x-content-type-options', 'nosniff');
        if (!response.hasHeader('cache-control')) response.setHeader('cache-control', 'no-cache');
      })
      .on('error', (error: Error & { status?: number; headers?: Record<string, string> }) => {
        if (response.headersSent) return void response.destroy();
        for (const header of FILE_HEADERS) response.removeHeader(header);
        // These two mean that the request's precondition or range cannot be satisfied.
        if (error.status !== 412 && error.status !== 416) return reject(error);
        response.writeHead(error.status, error.headers).end();
      })
      .pipe(response);
  });
}

export function contentTypeOf(name: string): string | undefined {
  const { lookup } = require('mrmime') as typeof import('mrmime');
  const type = lookup(name) ?? (name.endsWith('.ico') ? 'image/x-icon' : undefined);
  return type?.startsWith('text/') ? `${type}; charset=utf-8` : type;
}
