import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'glob';
import { CATALOG_RECORD } from '../../model/entry-points';
import type { FolderMove } from '../change';
import type { Relocation } from './relocation';

/** What version control and package managers keep for themselves. */
const TOOL_FOLDERS = new Set([
  'node_modules',
  '.git',
  '.hg',
  '.jj',
  '.svn',
  '.yarn',
  '.pnpm-store',
]);

export interface PackageFiles {
  files: string[];
  /** Symbolic links. None is followed. */
  links: string[];
}

/** All that the package holds, but for built catalogs, which the next build writes anew. */
export function packageFilesIn(folder: string): PackageFiles {
  const entries = globSync('**', {
    cwd: folder,
    dot: true,
    withFileTypes: true,
    ignore: {
      childrenIgnored: (each) =>
        each.relative() !== '' &&
        (TOOL_FOLDERS.has(each.name) ||
          each.isSymbolicLink() ||
          each.readdirSync().some(({ name }) => name === CATALOG_RECORD)),
    },
  });
  return {
    files: entries.filter((each) => each.isFile()).map((each) => each.fullpath()),
    links: entries.filter((each) => each.isSymbolicLink()).map((each) => each.fullpath()),
  };
}

/** The links that would lead elsewhere, or nowhere, after the move. */
export function relinksOf(links: string[], relocation: Relocation): FolderMove['relinks'] {
  return links.flatMap((file) => {
    const before = fs.readlinkSync(file);
    const after = path.isAbsolute(before)
      ? relocation.place(before)
      : relocation.wayAfter(path.dirname(file), before);
    return after === before ? [] : { file, before, after };
  });
}
