// A partial that is missing in a preview is either a slot that someone else fills, or a mistake.

import { runSync } from '../../async/task';
import { foldersWithin } from '../../core/discovery/folders';
import { loadPantry } from '../../core/discovery/load-pantry';
import { openPantry, type PantryLocation } from '../../core/discovery/location';
import { hasExtension } from '../../core/model/languages';
import { childPath, realPath } from '../../fs/disk';
import { isSuppliedByApplication } from '../missing-templates';
import { readSource } from '../read-source';
import type { RenderHost } from '../template-engine';
import { PartialWalker } from './partials';
import { scanHandlebars } from './scan';

type InlinePartials = [file: string, names: string[]][];

/**
 * Whether `name` is the caller's block, a partial that the application supplies, or one that a
 * template which includes `file` defines inline.
 */
export function isSlot(
  name: string,
  file: string,
  { pantry, settings, track }: RenderHost,
): boolean {
  if (name === '@partial-block' || isSuppliedByApplication(name, pantry)) return true;
  const location = openPantry(pantry.name, pantry.folder);

  const known = settings.memo?.tableOf<InlinePartials>(inlinePartialsIn);
  const inlinePartials = known?.get(location.root) ?? inlinePartialsIn(location);
  known?.set(location.root, inlinePartials);

  return inlinePartials.some(([caller, names]) => {
    if (!names.includes(name)) return false;
    track(caller);
    const walker = new PartialWalker(settings);
    try {
      walker.addFile(caller);
    } catch {
      // The caller's own preview reports this. What it reaches before the error still counts.
    }
    return caller !== file && walker.files.has(file);
  });
}

function inlinePartialsIn(location: PantryLocation): InlinePartials {
  return Object.values(runSync(loadPantry(location, []), 'initialize').ingredients)
    .flatMap((ingredient) => [...foldersWithin(realPath(ingredient.path))])
    .flatMap(([folder, entries]) => entries.map(({ name }) => childPath(folder, name)))
    .filter((file) => hasExtension(file, 'handlebars'))
    .map((file) => [file, inlinePartialsOf(file)]);
}

function inlinePartialsOf(file: string): string[] {
  try {
    const source = readSource(file);
    return (source.includes('inline') && scanHandlebars(source).inlinePartials) || [];
  } catch {
    return [];
  }
}
