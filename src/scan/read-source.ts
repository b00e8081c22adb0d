import fs from 'node:fs';
import { readText } from '../io/text';
import { ScanError } from './reference';

const MAX_MEGABYTES = 5;

/** The text of a file that is fit to parse. */
export function readSource(file: string): string {
  const stats = fs.statSync(file);
  if (!stats.isFile()) throw new ScanError('It is not a regular file');
  if (stats.size > MAX_MEGABYTES * 2 ** 20) {
    throw new ScanError(`It is too large to parse: the limit is ${MAX_MEGABYTES} MB`);
  }
  return readText(file);
}
