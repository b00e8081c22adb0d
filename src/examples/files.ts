// Finds the files of an ingredient's examples (spec.md#examples).

import path from 'node:path';
import type { ExampleFormat, ExampleGlob } from '../core/declarations/sources';
import { compareStrings } from '../core/model/collections';
import { expandName, INGREDIENT_FILE, NAME_PLACEHOLDER } from '../core/model/entry-points';
import { presentEntryPoints, type Ingredient } from '../core/model/ingredient';
import { pathIn } from '../fs/disk';
import type { Listings } from '../fs/listings';

export interface ExampleFile {
  format: ExampleFormat;
  /** Its `/`-separated path in the ingredient. */
  filename: string;
  /** The declared glob that it matches first. */
  glob: string;
}

/**
 * In the order of the globs, and then of the names. An entry point is never an example.
 *
 * @param listings Every folder is read through this, so that a live preview learns which to watch.
 */
export function findExampleFiles(
  ingredient: Ingredient,
  globs: readonly ExampleGlob[],
  listings: Listings,
): ExampleFile[] {
  if (globs.length === 0) return [];
  const taken = new Set([INGREDIENT_FILE, ...presentEntryPoints(ingredient).map(([, it]) => it)]);
  return globs.flatMap(({ format, glob }) =>
    matchesOf(glob, ingredient.path, listings).flatMap((filename) => {
      if (taken.has(filename) || !listings.isFile(pathIn(ingredient.path, filename))) return [];
      taken.add(filename);
      return { format, filename, glob };
    }),
  );
}

/** The pattern for one ingredient. Its folder's name is text, even if it has a `[` or a `*`. */
export function globFor(glob: string, folderName: string): string {
  const pattern = expandName(glob, folderName.replace(/[^\w-]/g, '\\$&'));
  return path.posix.normalize(pattern);
}

function matchesOf(glob: string, folder: string, listings: Listings): string[] {
  const folderName = path.basename(folder);
  // Loading the library would take longer than rendering a small pantry.
  if (/^[\w./-]*$/.test(glob.replaceAll(NAME_PLACEHOLDER, ''))) {
    return [path.posix.normalize(expandName(glob, folderName))];
  }
  const { globSync } = require('glob') as typeof import('glob');
  return globSync(globFor(glob, folderName), {
    cwd: folder,
    posix: true,
    ignore: { childrenIgnored: (it) => it.name === 'node_modules' && it.relative() !== '' },
    fs: { readdirSync: (each) => listings.entriesIn(each.toString()) },
  }).sort(
    (a, b) => stemOf(a).localeCompare(stemOf(b), 'en', { numeric: true }) || compareStrings(a, b),
  );
}

/** Without its extension, `button` sorts before `button-large`. */
function stemOf(filename: string): string {
  return filename.replace(/\.[^/]*$/, '');
}
