import path from 'node:path';
import { MANIFEST, type PantryHome } from '../declarations/manifest';
import { Ingredient } from '../model/ingredient';
import type { Pantry } from '../model/pantry';
import { patternReader, rootTarget } from './earlier-ways';
import { keysOf, type OwnTarget } from './ingredient-keys';
import { isConditions, kindOnDisk, Layout } from './layout';
import type { ExportsMap, ExportTarget, KindOf } from './layout';
import { merge, nameIn, namesWrittenIn, othersPart } from './ownership';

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
}

/** What is in `package.json` cannot be kept beside the keys of the ingredients. */
export class UnmappableError extends Error {
  constructor(folder: string, cause: string) {
    super(`Cannot write "exports" in ${path.join(folder, MANIFEST)}: ${cause}.`);
  }
}

/** The map that a pantry should have. Of the pantry, it reads only names and entry points. */
export function planExports(
  pantry: Pick<Pantry, 'ingredients'>,
  home: PantryHome,
  kindOf: KindOf = kindOnDisk,
): ExportsPlan {
  const layout = new Layout(home, kindOf);
  if (/\/(\.\.|node_modules)\/|[*%#?]/.test(layout.root)) {
    throw new UnmappableError(home.folder, `no map can lead to the pantry root, ${layout.root}`);
  }
  const isFirst = (home.manifest.exports ?? null) === null;
  const present = isFirst ? {} : bySubpath(home);
  const ingredients = Object.values(pantry.ingredients).filter(({ name }) =>
    Ingredient.isValidName(name),
  );
  const names = new Set(ingredients.map(({ name }) => name));
  const goneNames = new Set(namesWrittenIn(present, layout));
  const own = new Map<string, OwnTarget>(ingredients.flatMap((each) => [...keysOf(each, layout)]));
  const fromPattern = patternReader(present);
  let covers = false;

  const targetOf = (key: string): ExportTarget | undefined => {
    const name = nameIn(key, names) ?? nameIn(key, goneNames);
    const ours = own.get(key);
    if (name === undefined) return present[key];
    if (key in present) {
      const others = othersPart(present[key], name, layout);
      covers ||= !isSame(others, present[key]);
      return merge(others, ours);
    }
    const isScript = (file: string): boolean =>
      isConditions(ours) && ('default' in ours || layout.kindOf(file) === 'file');
    return merge(othersPart(fromPattern(key, isScript), name, layout), ours) ?? undefined;
  };

  const map: ExportsMap = {};
  const root = '.' in present ? undefined : rootTarget(layout, isFirst);
  if (root) map['.'] = root;
  for (const key of interleave(Object.keys(present), [...own.keys()])) {
    const target = targetOf(key);
    if (target !== undefined) map[key] = target;
  }
  if (!(`./${MANIFEST}` in map)) map[`./${MANIFEST}`] = `./${MANIFEST}`;

  const keys = Object.keys(map);
  const added = keys.filter((key) => !(key in present));
  const changed = keys.filter((key) => key in present && !isSame(map[key], present[key]));
  const removed = Object.keys(present).filter((key) => !(key in map));
  const isStale = added.length + changed.length + removed.length > 0;
  return { map, isFirst, covers, isStale, added, changed, removed };
}

/** The plan for a map that covers the pantry's ingredients, and has fallen behind them. */
export function staleExports(
  pantry: Pick<Pantry, 'ingredients'>,
  home: PantryHome | undefined,
  kindOf?: KindOf,
): ExportsPlan | undefined {
  if (!isConditions(home?.manifest.exports)) return undefined;
  try {
    const plan = planExports(pantry, home, kindOf);
    return plan.covers && plan.isStale ? plan : undefined;
  } catch (error) {
    if (error instanceof UnmappableError) return undefined;
    throw error;
  }
}

/** `exports` may be short for the target of `.` alone. */
function bySubpath({ folder, manifest: { exports } }: PantryHome): ExportsMap {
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
