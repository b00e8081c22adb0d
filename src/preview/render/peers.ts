import { createRequire } from 'node:module';
import path from 'node:path';
import { MissingPeerError } from './errors';
import type { ResolvedOptions } from './options';

/** Loads the first that is installed. */
export function loadPeer<T>(names: string[], options: ResolvedOptions, purpose: string): T {
  const load = findPeer(names, options);
  if (load) return load() as T;
  throw notInstalled(names.slice(-1), purpose);
}

/** Throws one error for all that are not installed. It loads none. */
export function expectPeers(names: string[], options: ResolvedOptions, purpose: string): void {
  const missing = names.filter((name) => !findPeer([name], options));
  if (missing.length > 0) throw notInstalled(missing, purpose);
}

function notInstalled(names: string[], purpose: string): MissingPeerError {
  return new MissingPeerError(
    `roux needs ${names.join(' and ')} to ${purpose}: npm install --save-dev ${names.join(' ')}`,
  );
}

/** It looks in the pantry first, as roux may be installed globally. */
export function findPeer(
  names: string[],
  { folder }: ResolvedOptions,
): (() => unknown) | undefined {
  for (const load of [createRequire(path.join(folder, 'index.js')), require]) {
    for (const name of names) {
      try {
        load.resolve(name);
      } catch {
        continue;
      }
      return () => load(name) as unknown;
    }
  }
  return undefined;
}
