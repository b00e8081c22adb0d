import path from 'node:path';
import { contains } from '../../fs/disk';

/**
 * Whether roux may write a file. Both paths are real, so that no link leads out of the package.
 * An installed package is never written, even if it is the pantry itself.
 */
export function isWritable(file: string, packageFolder: string): boolean {
  return contains(packageFolder, file) && !file.split(path.sep).includes('node_modules');
}
