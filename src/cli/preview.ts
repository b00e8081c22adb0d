import { once } from 'node:events';
import http from 'node:http';
import { isIP, type AddressInfo } from 'node:net';
import os from 'node:os';
import type { Command } from 'commander';
import { codeOf } from '../fs/disk';
import {
  examples,
  helpersOption,
  refuseJson,
  timeLimitOption,
  wholeNumber,
  type ServingOptions,
} from './arguments';
import { locatePantry } from './current-pantry';
import { print, printNote } from './terminal';

interface Options extends ServingOptions {
  port: number;
  host: string;
}

const WILDCARD_ADDRESSES = ['0.0.0.0', '::'];

export function addPreview(program: Command): void {
  program
    .command('preview')
    .description("serve live previews and the catalog; this runs the pantry's models")
    .option('--port <n>', 'the port; 0 picks a free one', wholeNumber(65535), 4800)
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .addOption(helpersOption())
    .addOption(timeLimitOption())
    .addHelpText('after', examples('preview', 'preview --port 0 --helpers ./helpers.js'))
    .action(serve);
}

async function serve({ port, host, helpers, timeLimit }: Options, command: Command): Promise<void> {
  refuseJson(command);
  if (host === '') command.error('error: --host is empty');
  const { createPreview } = require('../preview') as typeof import('../preview');
  const location = locatePantry(command);
  const preview = await createPreview({ ...location, helpers, timeLimit });
  const server = http.createServer((request, response) => {
    if (isAllowedHost(request, host)) return preview.middleware(request, response);
    response.writeHead(403, { 'content-type': 'text/plain' });
    response.end('This host name is not allowed. To allow it, pass it to `roux preview --host`.\n');
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    await preview.close();
    if (codeOf(cause) !== 'EADDRINUSE') throw cause;
    const message = `Port ${port} is in use. Pick another with --port; 0 picks a free one.`;
    throw new Error(message, { cause });
  }

  print([`http://${urlHostOf(host)}:${(server.address() as AddressInfo).port}/`]);
  printNote(`Previewing ${location.name}. Press Ctrl+C to stop.`);
}

function urlHostOf(host: string): string {
  if (WILDCARD_ADDRESSES.includes(host)) return 'localhost';
  return isIP(host) === 6 ? `[${host}]` : host;
}

/** Checks the `Host` header, to prevent DNS rebinding. */
function isAllowedHost({ headers }: http.IncomingMessage, host: string): boolean {
  const withoutPort = (headers.host ?? '').toLowerCase().replace(/:\d+$/, '');
  const name = withoutPort.replace(/^\[(.*)\]$/, '$1');
  if (['localhost', '127.0.0.1', '::1', host.toLowerCase()].includes(name)) return true;
  if (!WILDCARD_ADDRESSES.includes(host)) return false;
  // With a forwarded port, a container is reached by an IP address that is not its own.
  return isIP(name) !== 0 || name === os.hostname().toLowerCase();
}
