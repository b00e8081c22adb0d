import path from 'node:path';
import type Bluebird from 'bluebird';
import { strictPromiseOf } from '../async/promise';
import { taskOf } from '../async/task';
import { badArgument, expectString } from '../core/model/arguments';
import { isFile } from '../fs/disk';
import { resolveOptions, type PreviewOptions } from './render/options';
import type { Preview } from './server/middleware';
import type { Progress } from './static/build';

export type { Helpers, PreviewOptions } from './render/options';
export type { Preview } from './server/middleware';
export type { Progress };

export interface CatalogOptions extends PreviewOptions {
  /** A folder that is new, empty, or from an earlier build. */
  out: string;
  /** Called after each ingredient. */
  onProgress?: (progress: Progress) => void;
  /** Called for a problem that does not fail the build. */
  onWarning?: (message: string) => void;
}

/**
 * Live previews and a catalog, as middleware for `node:http`, Connect or Express.
 * It runs the pantry's models and helpers, so use it only for pantries that you trust.
 *
 * It rejects with `PantryDoesNotExistError` or `InvalidPantryError`, as `initialize` does, or with
 * an `Error` if a module in `helpers` cannot be loaded. A broken ingredient gets an error page.
 *
 * @throws {TypeError} If an option has the wrong type.
 * @throws {Error} If `roux/preview` was bundled, and so cannot find its own files.
 * @example
 * const preview = await createPreview({ name: '@acme/ui', path: '.' });
 * app.use('/components', preview.middleware);
 */
export function createPreview(options: PreviewOptions): Bluebird<Preview> {
  expectOwnFiles();
  const resolved = resolveOptions(options);
  const { startPreview } = require('./server/middleware') as typeof import('./server/middleware');
  return strictPromiseOf(taskOf(() => startPreview(resolved)));
}

/**
 * Writes the same catalog for a static host, and resolves with the files written.
 *
 * It rejects as `createPreview` does, with an `AggregateError` that has an error for each broken
 * ingredient, or with an `Error` if `out` cannot be used. `out` is then left as it was.
 *
 * @throws {TypeError} If an option has the wrong type.
 * @throws {Error} If `roux/preview` was bundled, and so cannot find its own files.
 * @example
 * await buildCatalog({ name: '@acme/ui', path: '.', out: 'catalog' });
 */
export function buildCatalog(options: CatalogOptions): Bluebird<string[]> {
  expectOwnFiles();
  const resolved = resolveOptions(options);
  const { out, onProgress = () => {}, onWarning = () => {} } = options;
  expectString(out, 'options.out');
  if (out === '') throw badArgument('options.out', "a folder's path");
  if (typeof onProgress !== 'function') throw badArgument('options.onProgress', 'a function');
  if (typeof onWarning !== 'function') throw badArgument('options.onWarning', 'a function');
  const { build } = require('./static/build') as typeof import('./static/build');
  return strictPromiseOf(taskOf(() => build(resolved, out, { onProgress, onWarning })));
}

/** A bundler takes in the code, but leaves the pages' templates and the child process's file behind. */
function expectOwnFiles(): void {
  if (isFile(path.join(__dirname, 'render/runner/child.js'))) return;
  throw new Error(
    'roux/preview reads files of its own package. Mark it as external in your bundler.',
  );
}
