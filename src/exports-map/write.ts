import fs from 'node:fs';
import path from 'node:path';
import { MANIFEST } from '../declarations/manifest';
import { realPath } from '../io/disk';
import { replaceFiles } from '../io/replace-files';
import type { ExportsMap } from './layout';
import { withExports } from './manifest-text';

/** Sets `exports` in the `package.json` in `folder`. A reader sees the old file or the new one. */
export function writeExports(folder: string, map: ExportsMap): void {
  const file = realPath(path.resolve(folder, MANIFEST));
  replaceFiles(new Map([[file, withExports(fs.readFileSync(file), map, folder)]]));
}
