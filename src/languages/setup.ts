// Loads the module that a pantry declares as `roux.templates.<language>.setup`.

import path from 'node:path';
import once from 'lodash/once';
import { MANIFEST, type PackageRoot } from '../core/declarations/manifest';
import { declaredEngine } from '../core/declarations/sources';
import type { Settings } from '../core/resolution/config';
import { childPath, isFile, realPath } from '../fs/disk';
import type { Track } from '../fs/file-cache';
import { SourceError } from './source-error';

export type Setup = (engine: unknown) => unknown;

/** A pantry, and the language whose setup is wanted. */
export interface SetupSource {
  packageRoot: PackageRoot;
  language: string;
  settings: Settings;
  track: Track;
}

type Cache = typeof import('./javascript/modules/cache');
type Compile = typeof import('./javascript/modules/compile');

/** The module loader is slow to load, and most pantries have no setup. */
const setupModules = once(() => {
  const { ModuleCache } = require('./javascript/modules/cache') as Cache;
  return new ModuleCache('setup', asSetup);
});

/** For an application, whose engine loads templates synchronously. */
export function requireSetup(source: SetupSource): Setup | undefined {
  const file = fileOf(source);
  return file ? setupModules().require(file, source.settings, source.track) : undefined;
}

/** For a preview. The module and its function may be async, and their errors have a location. */
export async function importSetup(source: SetupSource): Promise<Setup | undefined> {
  const file = fileOf(source);
  if (!file) return undefined;
  const setup = await setupModules().import(file, source.settings, source.track);
  const { toSourceError } = require('./javascript/modules/compile') as Compile;
  return async (engine) => {
    try {
      return await setup(engine);
    } catch (error) {
      throw toSourceError(error, file);
    }
  };
}

/**
 * Returns a function that restores what has been added to an engine so far. Call it after a setup
 * has run, so that a pantry cannot replace the application's filters.
 *
 * @param registries The engine's filters, globals and so on.
 * @param builtIns The same of a new engine.
 */
export function snapshotRegistries(registries: object[], builtIns: object[]): () => void {
  const added = registries.map((registry, index) =>
    Object.fromEntries(Object.entries(registry).filter(([name]) => !(name in builtIns[index]!))),
  );
  return () => registries.forEach((registry, index) => Object.assign(registry, added[index]));
}

function fileOf({ packageRoot, language, track }: SetupSource): string | undefined {
  const { setup } = declaredEngine(packageRoot, language);
  if (!setup) return undefined;
  track(setup);
  if (isFile(setup)) return realPath(setup);
  const message = `"roux.templates.${language}.setup" names ${setup}, but there is no such file.`;
  throw new SourceError(message, childPath(packageRoot.folder, MANIFEST));
}

function asSetup(exported: unknown, file: string): Setup {
  if (typeof exported === 'function') return exported as Setup;
  const message = `The default export of ${path.basename(file)} has to be a function that takes the engine`;
  throw new SourceError(message, file);
}
