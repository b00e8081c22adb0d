import fs from 'node:fs';
import path from 'node:path';
import { MANIFEST } from '../declarations/manifest';
import { realPath } from '../io/disk';
import type { ExportsMap } from './layout';
import { withExports } from './manifest-text';

/** Sets `exports` in the `package.json` in `folder`. A reader sees the old file or the new one. */
export function writeExports(folder: string, map: ExportsMap): void {
  const file = realPath(path.resolve(folder, MANIFEST));
  const bytes = withExports(fs.readFileSync(file), map, folder);
  // A rename would replace even a file that is marked read-only.
  fs.accessSync(file, fs.constants.W_OK);
  const staged = `${file}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(staged, bytes, { flush: true });
    fs.chmodSync(staged, fs.statSync(file).mode);
    fs.renameSync(staged, file);
  } finally {
    fs.rmSync(staged, { force: true });
  }
}
