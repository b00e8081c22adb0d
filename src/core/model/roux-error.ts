import { types } from 'node:util';

/** A hint that is expensive to compute is given as a function, and computed when first read. */
export type Hint = string | (() => string);

export abstract class RouxError extends Error {
  abstract readonly code: string;
  /** Advice for the user, such as the folders searched or the most similar name. */
  declare hint: string;

  constructor(message: string, hint: Hint, options?: { cause?: unknown }) {
    super(message, options);
    Object.defineProperty(this, 'name', { value: new.target.name, writable: true });
    if (typeof hint === 'string') this.hint = hint;
    else deferHint(this, hint);
  }
}

/** Makes `hint` a lazy getter, so that callers who only catch the error never compute it. */
function deferHint(error: RouxError, computeHint: () => string): void {
  const store = (value: string): string => {
    Reflect.defineProperty(error, 'hint', { value, writable: true });
    return value;
  };
  Object.defineProperties(error, {
    hint: { get: () => store(computeHint()), set: store, enumerable: true, configurable: true },
    // Without this, `console.log` shows `[Getter]`.
    [Symbol.for('nodejs.util.inspect.custom')]: { value: () => (store(error.hint), error) },
  });
}

/** The message of any thrown value, followed by its hint if it has one. */
export function formatError(error: unknown, separator = '\n'): string {
  if (error instanceof RouxError) return `${error.message}${separator}${error.hint}`;
  // Under Jest, the errors of Node's own modules come from another realm.
  return error instanceof Error || types.isNativeError(error) ? error.message : String(error);
}
