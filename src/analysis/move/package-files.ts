// Lists and reads the files that a move searches.

import fs from 'node:fs';
import { globSync } from 'glob';
import { CATALOG_RECORD } from '../../core/model/entry-points';
import { encodingOf } from '../../fs/text';

/** The folders of version control and package managers. */
const TOOL_FOLDERS = /^(node_modules|\.(git|hg|jj|svn|yarn|pnpm-store))$/;

/** Every file and symbolic link of the package, except built catalogs, which the next build replaces. */
export function packageFilesIn(folder: string): { files: string[]; links: string[] } {
  const entries = globSync('**', {
    cwd: folder,
    dot: true,
    withFileTypes: true,
    ignore: {
      childrenIgnored: (each) =>
        each.relative() !== '' &&
        (TOOL_FOLDERS.test(each.name) ||
          each.isSymbolicLink() ||
          each.readdirSync().some(({ name }) => name === CATALOG_RECORD)),
    },
  });
  return {
    files: entries.filter((each) => each.isFile()).map((each) => each.fullpath()),
    links: entries.filter((each) => each.isSymbolicLink()).map((each) => each.fullpath()),
  };
}

/** A file that is larger than the parsers' limit is still searched, up to this. */
const MAX_SEARCHED_BYTES = 64 * 2 ** 20;

/** Returns `undefined` for a binary file, of which it reads only the start. */
export function readIfText(file: string): Buffer | 'too large' | undefined {
  // A named pipe would otherwise block.
  const descriptor = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const stats = fs.fstatSync(descriptor);
    if (!stats.isFile()) return undefined;
    const buffer = Buffer.allocUnsafe(1024);
    const start = buffer.subarray(0, fs.readSync(descriptor, buffer, { position: 0 }));
    if (start.includes(0) && !/^utf-(16|32)/.test(encodingOf(start))) return undefined;
    if (stats.size > MAX_SEARCHED_BYTES) return 'too large';
    return start.length === stats.size ? start : fs.readFileSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
