import path from 'node:path';
import escapeRegExp from 'lodash/escapeRegExp';
import { childPath, realPath, upwardFrom } from '../../io/disk';
import { explain } from '../../model/roux-error';
import { ScanError, type Place } from '../../scan/reference';

/** Why something could not be rendered, and where. */
export class Failure extends Error {
  override readonly name = 'Failure';

  constructor(
    message: string,
    readonly file?: string,
    readonly place?: Place,
    cause?: unknown,
  ) {
    super(message, { cause });
  }

  /** Keeps the place that `error` knows of; `file` is for one that knows none. */
  static of(error: unknown, file?: string, place?: Place): Failure {
    if (error instanceof Failure) return error;
    return new Failure(
      explain(error),
      file,
      error instanceof ScanError ? error.place : place,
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
export class NoSuchVariant extends Failure {}

/** Work that was stopped at the time limit. */
export class Overrun extends Failure {
  static after(seconds: number, file: string | undefined): Overrun {
    return new Overrun(
      `It did not finish in ${seconds} second${seconds === 1 ? '' : 's'}. Look for an endless loop ` +
        'or a promise that never settles, or raise --time-limit (the option `timeLimit`).',
      file,
    );
  }
}
