import path from 'node:path';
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
