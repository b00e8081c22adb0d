import Handlebars from 'handlebars';
import once from 'lodash/once';
import { ASSET_HELPER } from '../../assets/asset-names';
import { declaredHelpers } from '../../core/declarations/declarations';
import { isObject } from '../../core/model/arguments';
import { getOwn } from '../../core/model/collections';
import { ModuleCache } from '../javascript/modules/cache';
import type { Position } from '../reference';
import { parseRenderCall, RENDER_HELPER, type RenderCall } from '../render-call';
import { snapshotRegistries } from '../setup';
import { SourceError } from '../source-error';
import type { ReachedPantry } from './partials';

export type Helper = (this: unknown, ...args: unknown[]) => unknown;

/** The last argument of a helper. `source` is set if the template was parsed with `srcName`. */
export interface HelperOptions {
  name: string;
  hash: object;
  loc?: { source?: string; start: Position };
}

export type HelpersByName = ReadonlyMap<string, Helper>;

export interface HelperSet {
  /** The name of the package that they come from. Its copies count as one. */
  owner: string;
  helpers: HelpersByName;
}

interface HelperTarget {
  helpers?: Readonly<Record<string, unknown>>;
  registerHelper?(name: string, helper: Helper): void;
}

export const helperModules = new ModuleCache('helpers', helpersIn);

/** The helpers modules that these pantries declare (spec.md#declarations). */
export function helperModulesOf(
  pantries: Iterable<ReachedPantry>,
): { owner: string; file: string }[] {
  return [...pantries].flatMap(({ name, root }) => {
    const file = declaredHelpers(root);
    // A package that is installed under an alias is still a copy of itself.
    const owner = typeof root.manifest.name === 'string' ? root.manifest.name : name;
    return file ? { owner, file } : [];
  });
}

export function functionsIn(value: unknown): HelpersByName {
  const entries = Object.entries(isObject(value) ? value : {});
  return new Map(
    entries.filter((entry): entry is [string, Helper] => typeof entry[1] === 'function'),
  );
}

/** A module may export them by name, or export only `register(Handlebars)`, as many older ones do. */
function helpersIn(exported: unknown, file: string): HelpersByName {
  const functions = functionsIn(exported);
  // A module that has no helpers yet exports an empty object.
  if (functions.size === 0 && (!isObject(exported) || Object.keys(exported).length > 0))
    throw new SourceError(
      'A helpers module has to export an object of functions, by helper name',
      file,
    );
  const register = functions.size === 1 && functions.get('register');
  return (register && registeredBy(register, exported)) || functions;
}

/** `undefined` if it registers nothing: it is then an ordinary helper called `register`. */
function registeredBy(register: Helper, exported: unknown): HelpersByName | undefined {
  const handlebars = Handlebars.create();
  const builtIns = new Set<unknown>(Object.values(handlebars.helpers));
  const added = (): [string, Helper][] =>
    [...functionsIn(handlebars.helpers)].filter(([, helper]) => !builtIns.has(helper));
  try {
    register.call(exported, handlebars, {});
  } catch (error) {
    if (added().length > 0 || String(register).includes('registerHelper')) throw error;
  }
  return added().length > 0 ? new Map(added()) : undefined;
}

/** roux's own helpers: `rouxAsset` and `rouxRender`. */
export function rouxHelpers(
  assetUrl: (name: unknown) => string,
  render: (call: RenderCall, importer: string | undefined) => string,
): HelperSet {
  // Handlebars passes its options last.
  const assetHelper: Helper = (...args) => {
    if (args.length === 2) return assetUrl(args[0]);
    throw new TypeError(`${ASSET_HELPER} takes one name, but got ${args.length - 1}.`);
  };
  const renderHelper: Helper = (...args) => {
    const { hash, loc } = args.pop() as HelperOptions;
    return new Handlebars.SafeString(render(parseRenderCall(args[0], args[1], hash), loc?.source));
  };
  const helpers = { [ASSET_HELPER]: assetHelper, [RENDER_HELPER]: renderHelper };
  return { owner: 'roux', helpers: functionsIn(helpers) };
}

/** The helpers that roux has registered with each Handlebars. Any other is the application's. */
const registered = new WeakMap<HelperTarget, Map<string, { owner: string; helper: Helper }>>();

const builtInHelpers = once(() => Handlebars.create().helpers);

/** Each Handlebars has its own functions for `if` and `log`, so they are compared as text. */
export function isBuiltInHelper(name: string, helper: unknown): boolean {
  return String(helper) === String(getOwn(builtInHelpers(), name));
}

/** As `snapshotRegistries`, for the helpers and partials of a Handlebars. */
export function snapshotHandlebars({
  helpers = {},
  partials,
}: HelperTarget & { partials: object }): () => void {
  return snapshotRegistries([helpers, partials], [builtInHelpers(), {}]);
}

/**
 * Registers all of them, or throws if two owners use one name. The application's own helper is
 * never replaced. Among the copies of one package, the first wins.
 */
export function registerHelpers(handlebars: HelperTarget, sets: readonly HelperSet[]): void {
  const ours = registered.get(handlebars) ?? new Map<string, { owner: string; helper: Helper }>();
  registered.set(handlebars, ours);
  const isApplications = (name: string): boolean => {
    const helper = getOwn(handlebars.helpers ?? {}, name);
    if (typeof helper !== 'function' || helper === ours.get(name)?.helper) return false;
    return !isBuiltInHelper(name, helper);
  };

  const owners = new Set(sets.map(({ owner }) => owner));
  const next = new Map(
    [...ours].filter(([name, { owner }]) => !owners.has(owner) && !isApplications(name)),
  );
  for (const { owner, helpers } of sets) {
    for (const [name, helper] of helpers) {
      if (isApplications(name)) continue;
      const other = next.get(name)?.owner;
      if (other === undefined) next.set(name, { owner, helper });
      else if (other !== owner) throw conflictError(name, other, owner);
    }
  }
  // None is removed: another copy of the package may still need a helper that this one lacks.
  for (const [name, entry] of next) {
    ours.set(name, entry);
    handlebars.registerHelper?.(name, entry.helper);
  }
}

function conflictError(name: string, first: string, second: string): Error {
  return new Error(
    `The helper "${name}" comes from both "${first}" and "${second}", but Handlebars allows only ` +
      'one helper for a name. Rename one, or register your own under that name, which wins.',
  );
}
