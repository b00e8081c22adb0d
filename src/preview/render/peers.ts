import { createRequire } from 'node:module';
import path from 'node:path';
import { RenderError } from './errors';
import type { ResolvedOptions } from './options';

/** Loads the first that is installed. It looks in the pantry first, as roux may be installed globally. */
export function loadPeer<T>(names: string[], { folder }: ResolvedOptions, purpose: string): T {
  for (const load of [createRequire(path.join(folder, 'index.js')), require]) {
    for (const name of names) {
      try {
        load.resolve(name);
      } catch {
        continue;
      }
      return load(name) as T;
    }
  }
  throw new RenderError(
    `roux needs ${names.at(-1)} to ${purpose}. Install it: npm install --save-dev ${names.at(-1)}`,
  );
}
