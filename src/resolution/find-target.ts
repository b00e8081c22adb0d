import type { Task } from '../io/task';
import { Ingredient } from '../model/ingredient';
import { splitRequest } from '../model/ingredient-path';
import { Pantry } from '../model/pantry';
import type { Settings } from './config';
import { findPantry, isLoaded, type FoundPantry } from './find-pantry';
import { lookUp, type Sighting } from './lookup';

/** A request that leads into an ingredient. */
export interface Target extends Sighting {
  request: string;
  pantry: FoundPantry;
}

export function* findTarget(request: string, settings: Settings): Task<Target | undefined> {
  const { packageName, segments } = splitRequest(request);
  if (segments.length === 0 || !Pantry.isValidName(packageName)) return undefined;
  const pantry = yield* findPantry(packageName, settings);
  const sighting = pantry && (yield* recallLookUp(pantry, segments, settings));
  if (!sighting) return undefined;
  const name = segments.slice(0, segments.length - sighting.rest.length).join('/');
  return Ingredient.isValidName(name) ? { ...sighting, request, pantry } : undefined;
}

function* recallLookUp(
  pantry: FoundPantry,
  segments: string[],
  { tests, memo }: Settings,
): Task<Sighting | undefined> {
  if (!memo || isLoaded(pantry)) return yield* lookUp(pantry, segments, tests);
  const sightings = memo.tableOf<Sighting | undefined>(lookUp);
  const way = [pantry.name, pantry.root, ...segments].join('\0');
  if (!sightings.has(way)) sightings.set(way, yield* lookUp(pantry, segments, tests));
  return sightings.get(way);
}
