// The public async functions return Bluebird promises and accept Node-style callbacks, for
// compatibility with `@retailmenot/roux`.

import type Bluebird from 'bluebird';
import { runAsync, type Task } from './task';
import { setImmediate } from './timers';

export type Callback<T> = (error: Error | null, value: T) => void;

let bluebird: typeof Bluebird | undefined;

/** Loaded on first use: it would double the start-up time of a program with only sync calls. */
function loadBluebird(): typeof Bluebird {
  if (bluebird) return bluebird;
  // Bluebird captures the global `setImmediate` when it loads, and a test may have faked it by now.
  const globalSetImmediate = globalThis.setImmediate as typeof setImmediate | undefined;
  if (globalSetImmediate) globalThis.setImmediate = setImmediate;
  try {
    return (bluebird = require('bluebird') as typeof Bluebird);
  } finally {
    if (globalSetImmediate) globalThis.setImmediate = globalSetImmediate;
  }
}

/** Runs a task and returns a Bluebird promise. Also calls `callback`, if it is a function. */
export function promiseOf<T>(task: Task<T>, callback?: unknown): Bluebird<T> {
  let promise: Bluebird<T>;
  try {
    // Start the task first, so that any async reads overlap with loading Bluebird.
    const result = runAsync(task);
    promise = loadBluebird().resolve(result);
  } catch (error) {
    promise = loadBluebird().reject(error);
  }
  if (typeof callback !== 'function') return promise;
  return promise.asCallback(callback as Callback<unknown>);
}

const strictRejections = new WeakSet<object>();

/**
 * Like `promiseOf`, but an unhandled rejection ends the process, as it does for a native promise.
 * Bluebird would only print it, and a failed build script would exit with 0.
 */
export function strictPromiseOf<T>(task: Task<T>): Bluebird<T> {
  return promiseOf(task).tapCatch((error: unknown) => {
    strictRejections.add(Object(error) as object);
    loadBluebird().onPossiblyUnhandledRejection(onUnhandledRejection);
  });
}

/** Bluebird has one global handler, so rejections that are not ours must still print a warning. */
function onUnhandledRejection(error: Error): void {
  // Bluebird calls these listeners itself.
  if (process.listenerCount('unhandledRejection') > 0) return;
  if (strictRejections.has(error)) void Promise.reject(error);
  else console.warn('Unhandled rejection', error);
}
