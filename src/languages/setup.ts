// Loads the module that a pantry declares as `roux.templates.<language>.setup`.

import path from 'node:path';
import { MANIFEST, type PackageRoot } from '../core/declarations/manifest';
import { declaredEngine } from '../core/declarations/sources';
import type { Settings } from '../core/resolution/config';
import { childPath, isFile, realPath } from '../fs/disk';
import { FileCache, type Track } from '../fs/file-cache';
import { SourceError } from './source-error';

export type Setup = (engine: unknown) => unknown;

/** A pantry, and the language whose setup is wanted. */
export interface SetupSource {
  packageRoot: PackageRoot;
  language: string;
  settings: Settings;
  track: Track;
}

/** A module runs again only after an edit to it, or to a file that it uses. */
const cache = new FileCache();

const modules = {
  scope: () => require('./javascript/modules/scope') as typeof import('./javascript/modules/scope'),
  compile: () =>
    require('./javascript/modules/compile') as typeof import('./javascript/modules/compile'),
};

/** For an application, whose engine loads templates synchronously. */
export function requireSetup(source: SetupSource): Setup | undefined {
  const file = fileOf(source);
  if (!file) return undefined;
  const load = (track: Track): Setup =>
    asSetup(new (modules.scope().ModuleScope)(source.settings, track).requireMain(file), file);
  return cache.get(`require ${file}`, load, source.track);
}

/** For a preview. The module and its function may be async, and their errors have a location. */
export async function importSetup(source: SetupSource): Promise<Setup | undefined> {
  const file = fileOf(source);
  if (!file) return undefined;
  const load = async (track: Track): Promise<Setup> =>
    asSetup(await new (modules.scope().ModuleScope)(source.settings, track).importMain(file), file);
  const locate = (error: unknown): never => {
    throw modules.compile().toSourceError(error, file);
  };
  const setup = await cache.get(`import ${file}`, load, source.track).catch(locate);
  return (engine) => Promise.resolve(engine).then(setup).catch(locate);
}

/**
 * Notes what has been added to an engine so far. The result puts it back after a setup has run, so
 * that a pantry cannot replace the application's filters.
 *
 * @param registries The engine's filters, globals and so on.
 * @param builtIns The same of a new engine.
 */
export function keepAdded(registries: object[], builtIns: object[]): () => void {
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
