import type { PantryPlace } from '../discovery/place';
import { loadPantry } from '../discovery/load-pantry';
import type { CustomTests } from '../discovery/predicates';
import { perform, runAsync, runSync, type Task } from '../io/task';
import { Pantry } from '../model/pantry';
import { getOwn, setOwn } from '../model/records';
import type { PantryCache } from './config';

/** Loads under way, kept beside each cache so that the cache itself only ever gains pantries. */
const loadsByCache = new WeakMap<PantryCache, Map<string, Promise<Pantry>>>();

/** Loads a pantry into `cache`. Async calls that overlap share one load; a failure is forgotten. */
export function loadIntoCache(
  cache: PantryCache,
  place: PantryPlace,
  tests: CustomTests,
): Task<Pantry> {
  function* load(): Task<Pantry> {
    const pantry = yield* loadPantry(place, tests);
    const storedMeanwhile = getOwn(cache, place.name);
    if (Pantry.isPantry(storedMeanwhile)) return storedMeanwhile;
    setOwn<unknown>(cache, place.name, pantry);
    return pantry;
  }

  return perform({
    sync: (asyncFunctionName) => runSync(load(), asyncFunctionName),
    async() {
      const loads = loadsByCache.get(cache) ?? new Map<string, Promise<Pantry>>();
      const key = `${place.name}\0${place.root}`;
      const shared =
        loads.get(key) ?? Promise.resolve(runAsync(load())).finally(() => loads.delete(key));
      loadsByCache.set(cache, loads.set(key, shared));
      return shared;
    },
  });
}
