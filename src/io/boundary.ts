import type Bluebird from 'bluebird';
import { runAsync, type Task } from './task';

export type Callback<T> = (error: Error | null, value: T) => void;

let bluebird: typeof Bluebird | undefined;

/** Starts a task for a public async function: a Bluebird promise, and the callback if there is one. */
export function promiseOf<T>(task: Task<T>, callback?: unknown): Bluebird<T> {
  // Loaded on first use: it would double the start-up of a program that only calls sync functions.
  bluebird ??= require('bluebird') as typeof Bluebird;
  let promise: Bluebird<T>;
  try {
    promise = bluebird.resolve(runAsync(task));
  } catch (error) {
    promise = bluebird.reject(error);
  }
  return typeof callback === 'function'
    ? promise.asCallback(callback as Callback<unknown>)
    : promise;
}
