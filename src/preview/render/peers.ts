import { createRequire } from 'node:module';
import path from 'node:path';
import type { ResolvedOptions } from './options';
import { RenderError } from './errors';

export function loadSass(options: ResolvedOptions): typeof import('sass') {
  return loadPeer(['sass-embedded', 'sass'], options, 'compile styles') as typeof import('sass');
}

export function loadEsbuild(options: ResolvedOptions): typeof import('esbuild') {
  return loadPeer(['esbuild'], options, 'bundle scripts') as typeof import('esbuild');
}

/** Looks in the pantry first, since roux itself may be installed globally. */
function loadPeer(names: readonly string[], { folder }: ResolvedOptions, purpose: string): unknown {
  for (const load of [createRequire(path.join(folder, 'index.js')), require]) {
    for (const name of names) {
      try {
        load.resolve(name);
      } catch {
        continue;
      }
      return load(name);
    }
  }
  throw new RenderError(
    `roux needs ${names.at(-1)} to ${purpose}. Install it: npm install --save-dev ${names.at(-1)}`,
  );
}
