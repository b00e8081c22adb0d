import path from 'node:path';
import type Bluebird from 'bluebird';
import { strictPromiseOf } from '../async/promise';
import { isFile } from '../fs/disk';
import { taskOf } from '../async/task';
import { badArgument, expectString } from '../core/model/arguments';
import { toProject, type PreviewOptions } from './render/project';
import type { Preview } from './server/middleware';
import type { Progress } from './static/build';

export type { Helpers, PreviewOptions } from './render/project';
export type { Preview } from './server/middleware';
export type { Progress };

export interface CatalogOptions extends PreviewOptions {
  /** A folder that is new, empty, or from an earlier build. */
  out: string;
  /** Called after each ingredient. */
  onProgress?: (progress: Progress) => void;
  /** Called for a fault that the pages show, and that does not fail the build. */
  onWarning?: (message: string) => void;
}

/**
 * Live previews and a catalog, as middleware for `node:http`, Connect or Express.
 * It runs the pantry's models, so it is for pantries that you trust.
 *
 * @example
 * const preview = await createPreview({ name: '@acme/ui', path: '.' });
 * app.use('/components', preview.middleware);
 */
export function createPreview(options: PreviewOptions): Bluebird<Preview> {
  expectOwnFiles();
  const project = toProject(options);
  const { startPreview } = require('./server/middleware') as typeof import('./server/middleware');
  return strictPromiseOf(taskOf(() => startPreview(project)));
}

/**
 * Writes the same catalog for a static host, and gives the files written.
 * If an ingredient is broken it rejects with an `AggregateError`, and leaves `out` as it was.
 *
 * @example
 * await buildCatalog({ name: '@acme/ui', path: '.', out: 'catalog' });
 */
export function buildCatalog(options: CatalogOptions): Bluebird<string[]> {
  expectOwnFiles();
  const project = toProject(options);
  const { out, onProgress = () => {}, onWarning = () => {} } = options;
  expectString(out, 'options.out');
  if (out === '') throw badArgument('options.out', "a folder's path");
  if (typeof onProgress !== 'function') throw badArgument('options.onProgress', 'a function');
  if (typeof onWarning !== 'function') throw badArgument('options.onWarning', 'a function');
  const { build } = require('./static/build') as typeof import('./static/build');
  return strictPromiseOf(taskOf(() => build(project, out, { onProgress, onWarning })));
}

/** A bundler takes in the code, but leaves the pages' templates and the worker's file behind. */
function expectOwnFiles(): void {
  if (isFile(path.join(__dirname, 'render/sandbox/worker.js'))) return;
  throw new Error(
    'roux/preview reads files of its own package. Mark it as external in your bundler.',
  );
}
