import fs from 'node:fs';
import path from 'node:path';
import { readManifest } from '../core/declarations/manifest';
import { contains, lstat, realPath } from '../fs/disk';

/** Keeps a built site out of `npm pack`. A package that lists its `files` has decided for itself. */
export function keepUnpublished(site: string, packageFolder: string): void {
  const manifest = readManifest(packageFolder);
  const file = path.join(realPath(path.resolve(site)), '.npmignore');
  if (manifest && !manifest.files && contains(realPath(packageFolder), file) && !lstat(file)) {
    fs.writeFileSync(file, '*\n');
  }
}
