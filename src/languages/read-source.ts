import fs from 'node:fs';
import { codeOf } from '../fs/disk';
import { decodeText } from '../fs/text';
import { ScanError } from './reference';

const MAX_MEGABYTES = 5;
export const MAX_BYTES = MAX_MEGABYTES * 2 ** 20;
export const TOO_LARGE = `It is too large to parse: the limit is ${MAX_MEGABYTES} MB`;

/** Reused for every read. The OS allocates its pages only as they are written to. */
let scratch: Buffer | undefined;

/** Reads a source file. Throws a `ScanError` if it is too large, or not a regular file. */
export function readSource(file: string): string {
  return decodeText(borrowBytes(file));
}

/** The returned bytes are valid until the next call. Reading up to the limit is faster than a `stat` first. */
export function borrowBytes(file: string): Buffer {
  scratch ??= Buffer.allocUnsafeSlow(MAX_BYTES + 1);
  // A named pipe would otherwise block.
  const descriptor = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  let length = 0;
  try {
    for (
      let read;
      (read = fs.readSync(descriptor, scratch, length, scratch.length - length, length));
    ) {
      length += read;
    }
  } catch (error) {
    const isOtherKind = ['EISDIR', 'ESPIPE'].includes(codeOf(error) ?? '');
    throw isOtherKind ? new ScanError('It is not a regular file') : error;
  } finally {
    fs.closeSync(descriptor);
  }
  if (length === scratch.length) throw new ScanError(TOO_LARGE);
  return scratch.subarray(0, length);
}

export function asScanError(error: unknown): ScanError {
  if (error instanceof ScanError) return error;
  if (codeOf(error) === undefined) throw error;
  return new ScanError(`It cannot be read: ${codeOf(error)}`);
}

/** Returns `read()`, or `undefined` if its file cannot be read or parsed. `check` reports such a file. */
export function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    // This rethrows an error that is not about the file.
    asScanError(error);
    return undefined;
  }
}
