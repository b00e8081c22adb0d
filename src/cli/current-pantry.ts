import path from 'node:path';
import type { Command } from 'commander';
import { initialize } from '../core/discovery/initialize';
import { MANIFEST, readManifest } from '../core/declarations/manifest';
import { nearestFolderWith } from '../fs/disk';
import type { Pantry } from '../core/model/pantry';
import { globalsOf } from './arguments';

export interface CurrentPantry {
  name: string;
  path: string;
}

export function pantryFolder(command: Command): string {
  const nearest = nearestFolderWith(MANIFEST, process.cwd());
  return path.resolve(globalsOf(command).pantry ?? nearest ?? '.');
}

export function locatePantry(command: Command): CurrentPantry {
  const folder = pantryFolder(command);
  return { name: declaredName(folder) ?? path.basename(folder), path: folder };
}

export function declaredName(folder: string): string | undefined {
  const name = readManifest(folder)?.name;
  return typeof name === 'string' ? name : undefined;
}

export async function currentPantry(command: Command): Promise<Pantry> {
  return initialize(locatePantry(command));
}
