import type Bluebird from 'bluebird';
import { runAsync, type Task } from './task';

export type Callback<T> = (error: Error | null, value: T) => void;

let bluebird: typeof Bluebird | undefined;

/** On first use: it would double the start-up of a program that only calls sync functions. */
function loadBluebird(): typeof Bluebird {
  return (bluebird ??= require('bluebird') as typeof Bluebird);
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
