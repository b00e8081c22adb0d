import path from 'node:path';
import { childPath, isFile, upwardFrom } from '../io/disk';
import { recall, type Memo } from '../io/memo';
import { readText } from '../io/text';
import { isObject } from '../model/arguments';
import { InvalidPantryError } from '../model/errors';

export const MANIFEST = 'package.json';

export type Manifest = Record<string, unknown>;

export interface Package {
  name: string;
  folder: string;
  manifest: Manifest;
}

export function readManifest(folder: string): Manifest | undefined {
  const file = childPath(folder, MANIFEST);
  if (!isFile(file)) return undefined;
  const text = readText(file);
  try {
    const manifest: unknown = JSON.parse(text);
    return isObject(manifest) ? manifest : {};
  } catch (error) {
    throw new InvalidPantryError(file, error as Error);
  }
}

/** The folder that ingredient names start from (spec.md#pantry-root). */
export function pantryRootOf(folder: string, manifest = readManifest(folder)): string {
  const pantryRoot = isObject(manifest?.roux) ? manifest.roux.pantryRoot : undefined;
  return typeof pantryRoot === 'string' ? path.join(folder, ...pantryRoot.split(/[\\/]/)) : folder;
}

/** The package around `start`. A nameless `package.json`, there only to set `type`, is not one. */
export function enclosingPackage(start: string, memo?: Memo): Package | undefined {
  for (const folder of upwardFrom(start)) {
    if (path.basename(folder) === 'node_modules') break;
    const manifest = recall(memo, readManifest, folder);
    if (typeof manifest?.name === 'string') return { name: manifest.name, folder, manifest };
  }
  return undefined;
}
