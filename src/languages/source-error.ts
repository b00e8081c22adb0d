import { ScanError, type Position } from './reference';

/** An error in a pantry's code. The message does not repeat the file or the position. */
export class SourceError extends Error {
  override readonly name: string = 'SourceError';

  constructor(
    message: string,
    readonly file?: string,
    readonly position?: Position,
    cause?: unknown,
  ) {
    super(message, { cause });
  }
}

/** Returns `read()`, and gives its `ScanError` the file. */
export function inFile<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof ScanError ? new SourceError(error.message, file, error.position) : error;
  }
}

/** Returns `read()`, or `fallback` if it throws a `SourceError`. `check` or a preview reports that. */
export function withFallback<T>(fallback: T, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof SourceError) return fallback;
    throw error;
  }
}
