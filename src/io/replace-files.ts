import fs from 'node:fs';

/**
 * Gives every file its new bytes or, if that fails for one, none. A file keeps its mode. It is
 * swapped, not written into, so no reader sees half of it and no hard link carries the change away.
 */
export function replaceFiles(contents: ReadonlyMap<string, Buffer>): void {
  const staged = (file: string): string => `${file}.roux-${process.pid}.new`;
  const spare = (file: string): string => `${file}.roux-${process.pid}.old`;
  const replaced: string[] = [];
  try {
    for (const [file, bytes] of contents) {
      // A rename would replace even a file that is marked read-only.
      fs.accessSync(file, fs.constants.W_OK);
      fs.writeFileSync(staged(file), bytes, { flag: 'wx' });
      fs.chmodSync(staged(file), fs.statSync(file).mode);
    }
    for (const file of contents.keys()) {
      if (contents.size > 1) keepCopy(file, spare(file));
      fs.renameSync(staged(file), file);
      replaced.push(file);
    }
  } catch (error) {
    for (const file of replaced) fs.renameSync(spare(file), file);
    for (const file of contents.keys()) {
      for (const each of [staged(file), spare(file)]) fs.rmSync(each, { force: true });
    }
    throw error;
  }
  if (contents.size > 1) for (const file of replaced) fs.unlinkSync(spare(file));
}

/** Going back is then a rename, which needs no room on the disk. */
function keepCopy(file: string, copy: string): void {
  try {
    fs.linkSync(file, copy);
  } catch {
    // Not every file system has hard links.
    fs.copyFileSync(file, copy);
  }
}
