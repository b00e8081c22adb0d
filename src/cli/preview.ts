import { once } from 'node:events';
import http from 'node:http';
import { isIP, type AddressInfo } from 'node:net';
import os from 'node:os';
import type { Command } from 'commander';
import { codeOf } from '../fs/disk';
import { examples, wholeNumber } from './arguments';
import { locatePantry } from './current-pantry';
import { helpersOption, refuseJson, timeLimitOption, type ServingOptions } from './serving-options';
import { print, printNote } from './terminal';

interface Options extends ServingOptions {
  port: number;
  host: string;
}

const EVERY_ADDRESS = ['0.0.0.0', '::'];

export function addPreview(program: Command): void {
  program
    .command('preview')
    .description("serve live previews and the catalog; this runs the pantry's models")
    .option('--port <n>', 'the port; 0 picks a free one', wholeNumber(65535), 4800)
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .addOption(helpersOption())
    .addOption(timeLimitOption())
    .addHelpText('after', examples('preview', 'preview --port 0 --helpers ./helpers.js'))
    .action(async ({ port, host, helpers, timeLimit }: Options, command: Command) => {
      refuseJson(command);
      if (host === '') command.error('error: --host is empty');
      const { createPreview } = require('../preview') as typeof import('../preview');
      const location = locatePantry(command);
      const preview = await createPreview({ ...location, helpers, timeLimit });
      const server = http.createServer((request, response) => {
        if (isOwnHost(request.headers.host, host)) return preview.middleware(request, response);
        response.writeHead(403, { 'content-type': 'text/plain' });
        response.end(
          'This preview answers only to its own address. To give it a name, pass --host.\n',
        );
      });
      try {
        await once(server.listen(port, host), 'listening');
      } catch (error) {
        await preview.close();
        if (codeOf(error) !== 'EADDRINUSE') throw error;
        throw new Error(`Port ${port} is in use. Pick another with --port; 0 picks a free one.`, {
          cause: error,
        });
      }

      const shownHost = EVERY_ADDRESS.includes(host)
        ? 'localhost'
        : isIP(host) === 6
          ? `[${host}]`
          : host;
      print([`http://${shownHost}:${(server.address() as AddressInfo).port}/`]);
      printNote(`Previewing ${location.name}. Press Ctrl+C to stop.`);
    });
}

/** A page on another site can point its own name at this machine, and read what it gets back. */
function isOwnHost(header: string | undefined, host: string): boolean {
  const name =
    header
      ?.toLowerCase()
      .replace(/:\d+$/, '')
      .replace(/^\[(.*)\]$/, '$1') ?? '';
  const own = ['localhost', '127.0.0.1', '::1', host.toLowerCase()];
  if (own.includes(name)) return true;
  // A port that is forwarded to a container is asked for by an address that the container lacks.
  return EVERY_ADDRESS.includes(host) && (isIP(name) !== 0 || name === os.hostname().toLowerCase());
}
