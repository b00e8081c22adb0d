// A project's options on their way to a worker. What may hold functions goes over the bridge.

import mapValues from 'lodash/mapValues';
import type { Predicate } from '../../../core/discovery/entry-points';
import { Pantry } from '../../../core/model/pantry';
import { toSettings, type PantryCache } from '../../../core/resolution/config';
import type { Helpers, Project } from '../project';
import type { Bridge, Wire } from './bridge';

export interface PackedProject extends Pick<Project, 'name' | 'folder' | 'timeLimit'> {
  from: string | undefined;
  searchPaths: readonly string[];
  helpers: (string | Record<string, Wire>)[];
  basePreviewModel: Wire;
  predicates: Record<string, Wire>;
  pantries: Record<string, Wire>;
}

export function packProject(project: Project, bridge: Bridge): PackedProject {
  const { name, folder, timeLimit, helpers, basePreviewModel, config, settings } = project;
  const lend = (value: unknown): Wire => bridge.lend(value);
  return {
    name,
    folder,
    timeLimit,
    from: settings.from,
    searchPaths: settings.searchPaths,
    helpers: helpers.map((each) => (typeof each === 'string' ? each : mapValues(each, lend))),
    basePreviewModel: lend(basePreviewModel),
    predicates: mapValues(config.predicates, lend),
    pantries: mapValues(config.pantries, (pantry) =>
      lend(typeof pantry === 'object' ? async () => asJson(await pantry) : pantry),
    ),
  };
}

function asJson(pantry: unknown): string | undefined {
  return Pantry.isPantry(pantry) ? JSON.stringify(pantry) : undefined;
}

export function unpackProject(packed: PackedProject, bridge: Bridge): Project {
  const { name, folder, timeLimit, from, searchPaths } = packed;
  const borrow = (wire: Wire): unknown => bridge.borrow(wire);
  const predicates = mapValues(mapValues(packed.predicates, borrow), (predicate) =>
    typeof predicate === 'function'
      ? (filename: string) => bridge.callAndWait(predicate, filename)
      : (predicate as Predicate),
  );
  const pantries = pantriesOf(mapValues(packed.pantries, borrow), bridge);
  const config = { from, pantrySearchPaths: searchPaths, predicates, pantries };
  return {
    name,
    folder,
    timeLimit,
    helpers: packed.helpers.map((each) =>
      typeof each === 'string' ? each : (mapValues(each, borrow) as Helpers),
    ),
    basePreviewModel: borrow(packed.basePreviewModel) as object,
    config,
    settings: toSettings(config),
  };
}

/** A loaded pantry is fetched on first use, so that a promise of one holds up nothing else. */
function pantriesOf(sources: Record<string, unknown>, bridge: Bridge): PantryCache {
  const pantries: PantryCache = {};
  for (const [name, source] of Object.entries(sources)) {
    let value: unknown;
    const fetch = (): unknown => {
      const json = bridge.callAndWait(source) as string | undefined;
      return json === undefined ? {} : new Pantry(JSON.parse(json) as Pantry);
    };
    const get = (): unknown => (value ??= typeof source === 'function' ? fetch() : source);
    Object.defineProperty(pantries, name, { get, enumerable: true });
  }
  return pantries;
}
