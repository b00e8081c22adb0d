import path from 'node:path';
import { readManifest } from '../core/declarations/manifest';
import { openPantry, type PantryLocation } from '../core/discovery/location';
import { badArgument, isObject, isThenable } from '../core/model/arguments';
import { Pantry } from '../core/model/pantry';
import { toSettings, type PantryCache } from '../core/resolution/config';
import { findPackage, packageNotFound } from '../core/resolution/find-package';

/** A pantry, a promise of one, the name of an installed one, or the path of its package. */
export type PantrySource = Pantry | PromiseLike<Pantry> | string;

/** One, a list, or an object by name, as in `config.pantries`. */
export type Pantries = PantrySource | readonly PantrySource[] | PantryCache;

type Opened = Pantry | PantryLocation;

/** Throws at once for a pantry that is not there, and rejects for a promise that brings none. */
export function openPantries(pantries: Pantries): Promise<Map<string, Opened>> {
  const isList = Array.isArray(pantries) || isSource(pantries) || !isObject(pantries);
  const entries: [name: string | undefined, source: unknown][] = isList
    ? [pantries].flat().map((source) => [undefined, source])
    : Object.entries(pantries).filter(([, source]) => source !== undefined);

  const opening = entries.map(([name, source]): Promise<[string, Opened]> => {
    const pantry = isThenable(source) ? source.then(checked) : open(source, name);
    return Promise.resolve(pantry).then((opened) => [name ?? opened.name, opened]);
  });
  return Promise.all(opening).then((opened) => new Map(opened));
}

function isSource(value: unknown): boolean {
  return Pantry.isPantry(value) || isThenable(value);
}

function open(source: unknown, name: string | undefined): Opened {
  if (typeof source !== 'string') return checked(source);
  if (name !== undefined) return openPantry(name, path.resolve(source));

  const settings = toSettings({ from: '.' });
  const isName = Pantry.isValidName(source);
  const installed = isName && findPackage(source, settings);
  if (installed) return openPantry(source, installed.folder);
  const folder = path.resolve(source);
  const own = readManifest(folder)?.name;
  if (typeof own === 'string') return openPantry(own, folder);
  if (isName) throw packageNotFound(source, settings);
  throw new Error(`${folder} has no package.json with a name. Pass { "<name>": "<folder>" }.`);
}

function checked(value: unknown): Pantry {
  if (Pantry.isPantry(value)) return value;
  throw badArgument('pantries', "pantries, promises of them, their names or their packages' paths");
}
