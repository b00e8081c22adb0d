import { createRequire } from 'node:module';
import path from 'node:path';
import { RenderError } from './errors';
import type { ResolvedOptions } from './options';

/** Loads the first that is installed. */
export function loadPeer<T>(names: string[], options: ResolvedOptions, purpose: string): T {
  const load = findPeer(names, options);
  if (load) return load() as T;
  throw new RenderError(
    `roux needs ${names.at(-1)} to ${purpose}. Install it: npm install --save-dev ${names.at(-1)}`,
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
