import Handlebars from 'handlebars';
import { isFile, realPath, stat } from '../../fs/disk';
import { isObject } from '../../core/model/arguments';
import type { Settings } from '../../core/resolution/config';
import type { ModuleLoader } from '../modules/module-loader';

export type Helper = (this: unknown, ...args: unknown[]) => unknown;

export type HelpersByName = ReadonlyMap<string, Helper>;

type Track = (input: string) => void;

/** By file, with how each input stood. A server asks on every request. */
const loaded = new Map<string, { helpers: HelpersByName; stamps: Map<string, string> }>();

export function functionsIn(value: unknown): HelpersByName {
  const entries = Object.entries(isObject(value) ? value : {});
  return new Map(
    entries.filter((entry): entry is [string, Helper] => typeof entry[1] === 'function'),
  );
}

/** A module may export them by name, or export only `register(Handlebars)`, as many older ones do. */
function helpersIn(exported: unknown): HelpersByName {
  const functions = functionsIn(exported);
  if (functions.size !== 1 || !functions.has('register')) return functions;
  const handlebars = Handlebars.create();
  const builtIns = new Set<unknown>(Object.values(handlebars.helpers));
  const added = (): [string, Helper][] =>
    [...functionsIn(handlebars.helpers)].filter(([, helper]) => !builtIns.has(helper));
  try {
    functions.get('register')!.call(exported, handlebars, {});
  } catch (error) {
    // It may be a helper of that name, which has no use for these arguments.
    if (added().length > 0 || String(functions.get('register')).includes('registerHelper'))
      throw error;
  }
  return added().length > 0 ? new Map(added()) : functions;
}

/** The helpers that a module exports. It runs again only after an edit to it, or to what it uses. */
export function requireHelpers(file: string, settings: Settings, track: Track): HelpersByName {
  const known = recallHelpers(file, track);
  if (known) return known;
  const { loader, keep } = startLoad(file, settings, track);
  return keep(loader.requireMain(realPath(file)));
}

/** The same, for a module that may use top-level `await`. */
export async function importHelpers(
  file: string,
  settings: Settings,
  track: Track,
): Promise<HelpersByName> {
  const known = recallHelpers(file, track);
  if (known) return known;
  const { loader, keep } = startLoad(file, settings, track);
  return keep(await loader.importMain(realPath(file)));
}

function recallHelpers(file: string, track: Track): HelpersByName | undefined {
  const { helpers, stamps = [] } = loaded.get(file) ?? {};
  for (const [input, stamp] of stamps) {
    track(input);
    if (stamp !== stampOf(input)) return undefined;
  }
  return helpers;
}

function startLoad(
  file: string,
  settings: Settings,
  track: Track,
): { loader: ModuleLoader; keep: (exported: unknown) => HelpersByName } {
  const stamps = new Map<string, string>();
  const note: Track = (input) => {
    if (!stamps.has(input)) stamps.set(input, stampOf(input));
    track(input);
  };
  note(file);
  if (!isFile(file)) throw refusal(file, 'There is no such helpers module');
  const modules = require('../modules/module-loader') as typeof import('../modules/module-loader');
  return {
    loader: new modules.ModuleLoader(settings, note),
    keep(exported) {
      const helpers = helpersIn(exported);
      // One that is yet to get its first helper exports an empty object.
      if (helpers.size === 0 && (!isObject(exported) || Object.keys(exported).length > 0))
        throw refusal(
          file,
          'A helpers module has to export an object of functions, by helper name',
        );
      loaded.set(file, { helpers, stamps });
      return helpers;
    },
  };
}

function refusal(file: string, message: string): Error {
  return Object.assign(new Error(message), { file });
}

function stampOf(input: string): string {
  const { ino, size, ctimeMs } = stat(input) ?? {};
  return `${ino} ${size} ${ctimeMs}`;
}
