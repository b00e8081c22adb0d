import type { Position } from './reference';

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
