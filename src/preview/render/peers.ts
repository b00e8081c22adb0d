import { createRequire } from 'node:module';
import path from 'node:path';
import type { Project } from './project';
import { RenderError } from './failure';

export function loadSass(project: Project): typeof import('sass') {
  return loadPeer(['sass-embedded', 'sass'], project, 'compile styles') as typeof import('sass');
}

export function loadEsbuild(project: Project): typeof import('esbuild') {
  return loadPeer(['esbuild'], project, 'bundle scripts') as typeof import('esbuild');
}

/** From the pantry first: roux itself may be installed globally. */
function loadPeer(names: readonly string[], { folder }: Project, job: string): unknown {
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
    `roux needs ${names.at(-1)} to ${job}. Install it: npm install --save-dev ${names.at(-1)}`,
  );
}
