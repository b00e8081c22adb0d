import path from 'node:path';
import type { Command } from 'commander';
import { initialize } from '../discovery/initialize';
import { MANIFEST, readManifest } from '../declarations/manifest';
import { nearestFolderWith } from '../io/disk';
import type { Pantry } from '../model/pantry';
import { globalsOf } from './arguments';

export interface PantryLocation {
  name: string;
  path: string;
}

export function pantryFolder(command: Command): string {
  const nearest = nearestFolderWith(MANIFEST, process.cwd());
  return path.resolve(globalsOf(command).pantry ?? nearest ?? '.');
}

export function locatePantry(command: Command): PantryLocation {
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
