import path from 'node:path';
import escapeRegExp from 'lodash/escapeRegExp';
import { childPath, realPath, upwardFrom } from '../../fs/disk';
import { formatError } from '../../core/model/roux-error';
import { ScanError, type Position } from '../../languages/reference';

/** Why something could not be rendered, and where. */
export class RenderError extends Error {
  override readonly name = 'Failure';

  constructor(
    message: string,
    readonly file?: string,
    readonly place?: Position,
    cause?: unknown,
  ) {
    super(message, { cause });
  }

  /** Keeps the place that `error` knows of; `file` is for one that knows none. */
  static of(error: unknown, file?: string, place?: Position): RenderError {
    if (error instanceof RenderError) return error;
    return new RenderError(
      formatError(error),
      file,
      error instanceof ScanError ? error.position : place,
      error,
    );
  }

  /** Such as `src/button/index.scss:3:10`, from `folder`. */
  where(folder: string): string | undefined {
    const suffix = this.place ? `:${this.place.line}:${this.place.column}` : '';
    return this.file && path.relative(folder, this.file) + suffix;
  }

  /** The place and the cause, for a terminal. */
  describe(): string {
    return this.file ? `${this.where('.')}: ${this.message}` : this.message;
  }
}

/** A message with its paths made relative to `folder`, so that a page shows none of the machine's. */
export function withRelativePaths(message: string, folder: string): string {
  let text = message;
  for (const start of [realPath(folder), folder]) {
    // The root of the disk is left out, since every URL path starts with it.
    for (const each of [...upwardFrom(start)].slice(0, -1)) {
      const prefix = new RegExp(`(?<![\\w./-])(file://)?${escapeRegExp(childPath(each, ''))}`, 'g');
      text = text.replace(prefix, each === start ? '' : path.relative(start, each) + path.sep);
    }
  }
  return text;
}

/** A variant or a `modelPath` that the model does not have. */
export class VariantNotFoundError extends RenderError {}

/** Work that was stopped at the time limit. */
export class TimeoutError extends RenderError {
  static after(seconds: number, file: string | undefined): TimeoutError {
    return new TimeoutError(
      `It did not finish in ${seconds} second${seconds === 1 ? '' : 's'}. Look for an endless loop ` +
        'or a promise that never settles, or raise --time-limit (the option `timeLimit`).',
      file,
    );
  }
}
