import { types } from 'node:util';

/** A function stands for a hint that takes work to find, such as a walk of the pantry. */
export type Hint = string | (() => string);

export abstract class RouxError extends Error {
  abstract readonly code: string;
  /** What helps: the places searched, the nearest name, the entry points that exist. */
  declare hint: string;

  constructor(message: string, hint: Hint, options?: { cause?: unknown }) {
    super(message, options);
    Object.defineProperty(this, 'name', { value: new.target.name, writable: true });
    if (typeof hint === 'string') this.hint = hint;
    else deferHint(this, hint);
  }
}

/** Callers that probe for names and catch the error never pay for the hint. */
function deferHint(error: RouxError, findHint: () => string): void {
  const settle = (value: string): string => {
    Reflect.defineProperty(error, 'hint', { value, writable: true });
    return value;
  };
  Object.defineProperties(error, {
    hint: { get: () => settle(findHint()), set: settle, enumerable: true, configurable: true },
    // Without this, `console.log` shows `[Getter]`.
    [Symbol.for('nodejs.util.inspect.custom')]: { value: () => (settle(error.hint), error) },
  });
}

/** Any thrown value's message, followed by its hint where it has one. */
export function formatError(error: unknown, separator = '\n'): string {
  if (error instanceof RouxError) return `${error.message}${separator}${error.hint}`;
  // Under Jest, the errors of Node's own modules come from another realm.
  return error instanceof Error || types.isNativeError(error) ? error.message : String(error);
}
