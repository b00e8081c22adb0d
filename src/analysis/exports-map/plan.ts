import path from 'node:path';
import { MANIFEST, type PackageRoot } from '../../core/declarations/manifest';
import { Ingredient } from '../../core/model/ingredient';
import type { Pantry } from '../../core/model/pantry';
import { inheritFromDisk, inheritFromPatterns, rootTarget } from './earlier-ways';
import { keysOf } from './ingredient-keys';
import { isConditions, type ExportsMap, type ExportTarget } from '../../core/declarations/exports';
import { Layout } from './layout';
import { goneNamesIn, merge, nameIn, handWrittenPart } from './ownership';

export interface ExportsPlan {
  /** The whole of `exports`, as it should be. */
  map: ExportsMap;
  /** Whether the package has no map yet, so that all of its files are open. */
  isFirst: boolean;
  /** Whether the present map leads into an ingredient, or into one that is gone. */
  covers: boolean;
  isStale: boolean;
  added: string[];
  changed: string[];
  removed: string[];
  /** Added keys that may hide what a pattern gave, each with that pattern. */
  shadowing: [key: string, pattern: string][];
}

/** What is in `package.json` cannot be kept beside the keys of the ingredients. */
export class UnmappableError extends Error {
  constructor(folder: string, cause: string) {
    super(`Cannot write "exports" in ${path.join(folder, MANIFEST)}: ${cause}.`);
  }
}

/** The map that a pantry should have. Of the pantry, it reads only names and entry points. */
export function planExports(pantry: Pick<Pantry, 'ingredients'>, home: PackageRoot): ExportsPlan {
  const layout = new Layout(home);
  if (/\/(\.\.|node_modules)\/|[*%#?]/.test(layout.root)) {
    throw new UnmappableError(home.folder, `no map can lead to the pantry root, ${layout.root}`);
  }
  const isFirst = (home.manifest.exports ?? null) === null;
  const present = isFirst ? {} : bySubpath(home);
  const ingredients = Object.values(pantry.ingredients).filter(({ name }) =>
    Ingredient.isValidName(name),
  );
  const ownByName = new Map(ingredients.map((each) => [each.name, keysOf(each, layout)]));
  const names = new Set(ownByName.keys());
  const allNames = new Set([...names, ...goneNamesIn(present, names, layout)]);
  const inherit = isFirst ? inheritFromDisk(layout) : inheritFromPatterns(present, layout);
  const shadowing: ExportsPlan['shadowing'] = [];
  let covers = false;

  const targetOf = (key: string): ExportTarget | undefined => {
    const current = nameIn(key, names);
    const name = current && ownByName.get(current)!.has(key) ? current : nameIn(key, allNames);
    if (name === undefined) return present[key];
    const own = ownByName.get(name);
    if (key in present) {
      const handWritten = handWrittenPart(key, { map: present, layout, name, own });
      covers ||= !isSame(handWritten, present[key]);
      return merge(handWritten, own?.get(key), present[key]);
    }
    const { target, shadows } = inherit(key, own!.get(key)!);
    if (shadows) shadowing.push([key, shadows]);
    return merge(target, own!.get(key)) ?? undefined;
  };

  const map: ExportsMap = {};
  const root = '.' in present ? undefined : rootTarget(layout, isFirst);
  if (root) map['.'] = root;
  const wanted = [...ownByName.values()].flatMap((own) => [...own.keys()]);
  for (const key of interleave(Object.keys(present), wanted)) {
    const target = targetOf(key);
    if (target !== undefined) map[key] = target;
  }
  const manifest = `./${MANIFEST}`;
  if (!(manifest in map)) map[manifest] = inherit(manifest, manifest).target ?? manifest;

  const keys = Object.keys(map);
  const added = keys.filter((key) => !(key in present));
  const changed = keys.filter((key) => key in present && !isSame(map[key], present[key]));
  const removed = Object.keys(present).filter((key) => !(key in map));
  const isStale = added.length + changed.length + removed.length > 0;
  return { map, isFirst, covers, isStale, added, changed, removed, shadowing };
}

/** The plan for a map that covers the pantry's ingredients, and has fallen behind them. */
export function staleExports(
  pantry: Pick<Pantry, 'ingredients'>,
  home: PackageRoot | undefined,
): ExportsPlan | undefined {
  if (!isConditions(home?.manifest.exports)) return undefined;
  try {
    const plan = planExports(pantry, home);
    return plan.covers && plan.isStale ? plan : undefined;
  } catch (error) {
    if (error instanceof UnmappableError) return undefined;
    throw error;
  }
}

/** `exports` may be short for the target of `.` alone. */
function bySubpath({ folder, manifest: { exports } }: PackageRoot): ExportsMap {
  if (typeof exports === 'string' || Array.isArray(exports))
    return { '.': exports as ExportTarget };
  if (!isConditions(exports)) throw new UnmappableError(folder, 'it is no path, list or object');
  const conditions = Object.keys(exports).filter((key) => !key.startsWith('.'));
  if (conditions.length === 0) return exports;
  if (conditions.length === Object.keys(exports).length) return { '.': exports };
  throw new UnmappableError(folder, `it mixes subpaths with the condition "${conditions[0]}"`);
}

/** The present keys keep their order. A new one goes after the wanted key before it, if any. */
function interleave(present: string[], wanted: string[]): string[] {
  const runs = new Map(present.map((key) => [key, [key]]));
  const leading: string[] = [];
  let run = leading;
  for (const key of wanted) {
    if (runs.has(key)) run = runs.get(key)!;
    else run.push(key);
  }
  const first = wanted.find((key) => runs.has(key));
  const keys = [...runs].flatMap(([key, each]) => (key === first ? [...leading, ...each] : each));
  return first === undefined ? [...keys, ...leading] : keys;
}

/** The order of conditions counts. */
function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
