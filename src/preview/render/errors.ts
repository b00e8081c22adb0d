import path from 'node:path';
import escapeRegExp from 'lodash/escapeRegExp';
import { clearTimeout, setTimeout } from '../../async/timers';
import { formatError } from '../../core/model/roux-error';
import { ancestorsOf, childPath, realPath } from '../../fs/disk';
import { ScanError, type Position } from '../../languages/reference';
import { SourceError } from '../../languages/source-error';

/** Why a page, a style sheet or a script cannot be made, and where the cause is. */
export class RenderError extends SourceError {
  override readonly name = 'RenderError';

  /** Wraps anything that was thrown. `file` and `position` are for an error that has none. */
  static of(error: unknown, file?: string, position?: Position): RenderError {
    if (error instanceof RenderError) return error;
    if (error instanceof SourceError)
      return new RenderError(error.message, error.file ?? file, error.position, error.cause);
    const known = error instanceof ScanError ? error.position : position;
    return new RenderError(formatError(error), file, known, error);
  }

  /**
   * The error for a page, which may be published and so must not show the machine's paths.
   * They start from the pantry's `folder`, as in the location `button/index.scss:3:10`.
   */
  forPage(folder: string): { message: string; location: string | undefined } {
    return {
      message: withRelativePaths(this.message, folder),
      location: this.#location(realPath(folder)),
    };
  }

  /** `forPage`, as one string. */
  describeForPage(folder: string): string {
    const { location, message } = this.forPage(folder);
    return location ? `${location}: ${message}` : message;
  }

  /** The location and the message, for a terminal. */
  describe(): string {
    return this.file ? `${this.#location('.')}: ${this.message}` : this.message;
  }

  #location(folder: string): string | undefined {
    const suffix = this.position ? `:${this.position.line}:${this.position.column}` : '';
    return this.file && path.relative(folder, this.file) + suffix;
  }
}

/** The model has no such variant or `modelPath`. */
export class VariantNotFoundError extends RenderError {}

/** A compiler or a template engine is not installed. */
export class MissingPeerError extends RenderError {}

/** Work was stopped at the time limit. */
export class TimeoutError extends RenderError {
  static after(seconds: number, file: string | undefined): TimeoutError {
    return new TimeoutError(
      `It did not finish in ${seconds} second${seconds === 1 ? '' : 's'}. Look for an endless loop ` +
        'or a promise that never settles, or raise --time-limit (the option `timeLimit`).',
      file,
    );
  }
}

/** Rejects with a `TimeoutError` if `work` takes too long. That does not stop the work. */
export async function withTimeLimit<T>(
  seconds: number,
  work: () => T | Promise<T>,
  file?: string,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(TimeoutError.after(seconds, file)), seconds * 1000).unref();
  });
  try {
    return await Promise.race([work(), timeout]);
  } finally {
    clearTimeout(timer);
  }
}

function withRelativePaths(message: string, folder: string): string {
  let text = message;
  for (const start of [realPath(folder), folder]) {
    // The root of the disk is left out, since every URL path starts with it.
    for (const each of [...ancestorsOf(start)].slice(0, -1)) {
      const prefix = new RegExp(`(?<![\\w./-])(file://)?${escapeRegExp(childPath(each, ''))}`, 'g');
      text = text.replace(prefix, each === start ? '' : path.relative(start, each) + path.sep);
    }
  }
  return text;
}
