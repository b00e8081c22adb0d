import type Bluebird from 'bluebird';
import { runAsync, type Task } from './task';
import { setImmediate } from './timers';

export type Callback<T> = (error: Error | null, value: T) => void;

let bluebird: typeof Bluebird | undefined;

/** On first use: it would double the start-up of a program that only calls sync functions. */
function loadBluebird(): typeof Bluebird {
  if (bluebird) return bluebird;
  // Bluebird keeps the `setImmediate` that it finds as it loads, and a test may have faked it by now.
  const found = globalThis.setImmediate as typeof setImmediate | undefined;
  if (found) globalThis.setImmediate = setImmediate;
  try {
    return (bluebird = require('bluebird') as typeof Bluebird);
  } finally {
    if (found) globalThis.setImmediate = found;
  }
}

/** Starts a task for a public async function: a Bluebird promise, and the callback if there is one. */
export function promiseOf<T>(task: Task<T>, callback?: unknown): Bluebird<T> {
  let promise: Bluebird<T>;
  try {
    // The task starts first, so that the disk is at work while Bluebird loads.
    const result = runAsync(task);
    promise = loadBluebird().resolve(result);
  } catch (error) {
    promise = loadBluebird().reject(error);
  }
  return typeof callback === 'function'
    ? promise.asCallback(callback as Callback<unknown>)
    : promise;
}

const failures = new WeakSet<object>();

/**
 * For the subpaths: a failure that nothing handles ends the process, as with a native promise.
 * Bluebird would only print it, so a build script would exit with 0.
 */
export function strictPromiseOf<T>(task: Task<T>): Bluebird<T> {
  return promiseOf(task).tapCatch((error: unknown) => {
    failures.add(Object(error) as object);
    loadBluebird().onPossiblyUnhandledRejection(onUnhandled);
  });
}

/** Bluebird has one such handler for all its promises, so others get the warning that it prints. */
function onUnhandled(error: Error): void {
  // Bluebird tells these listeners itself.
  if (process.listenerCount('unhandledRejection') > 0) return;
  if (failures.has(error)) void Promise.reject(error);
  else console.warn('Unhandled rejection', error);
}
