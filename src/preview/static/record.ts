// The record lists what a build wrote. By it the next build knows the folder, and its own files in it.

import fs from 'node:fs';
import path from 'node:path';
import { contains, stat } from '../../fs/disk';
import { readText } from '../../fs/text';
import { CATALOG_RECORD } from '../../core/model/entry-points';

const VERSION = 1;

export const STAGING_PREFIX = '.roux-staging-';

/** What a checkout, a host or a desktop leaves in a folder that is otherwise empty. */
const HARMLESS = ['.git', '.gitkeep', '.gitignore', '.keep', '.nojekyll', '.DS_Store'];

export function recordOf(files: readonly string[]): string {
  return `${JSON.stringify({ version: VERSION, files }, null, 2)}\n`;
}

/** Throws for a folder that a build may not write to. */
export function earlierFiles(folder: string): string[] {
  const stats = stat(folder);
  if (stats && !stats.isDirectory()) throw new Error(`${folder} is a file, not a folder.`);
  const names = stats ? fs.readdirSync(folder) : [];
  if (names.every((name) => name.startsWith(STAGING_PREFIX) || HARMLESS.includes(name))) return [];
  if (!names.includes(CATALOG_RECORD)) {
    throw new Error(
      `${folder} is not empty, and is not from an earlier build. ` +
        `Pick a new folder, such as ${path.join(folder, 'site')}.`,
    );
  }

  const record = path.join(folder, CATALOG_RECORD);
  try {
    const { version, files } = JSON.parse(readText(record)) as {
      version: unknown;
      files: string[];
    };
    if (version === VERSION && files.every((name) => contains(folder, path.join(folder, name))))
      return files;
  } catch {
    // Refused below, like any other record that cannot be trusted.
  }
  throw new Error(`${record} is damaged, or from a later roux. Pick a new folder.`);
}
