// Each SDK function has a sync and an async form, which share one implementation: a `Task`.
//
// A task is a generator. Read `yield* otherTask()` as `await otherTask()`. Where it may have to
// wait, it yields a `Step`, which has a sync and an async implementation. `runSync` calls the
// first, and `runAsync` awaits the second. If a step fails, the run fails at once: the error is not
// thrown into the generator, so a task cannot catch it.

import { nextTurn } from './timers';

interface Step<T> {
  sync(asyncFunctionName: string): T;
  async(): PromiseLike<T>;
}

export type Task<T> = Generator<Step<unknown>, T, unknown>;

/** Runs one step, and returns its result. */
export function* perform<T>(step: Step<T>): Task<T> {
  return (yield step) as T;
}

/** Awaits a promise. Under `runSync` it throws a `TypeError` that names the promise's `source`. */
export function waitFor<T>(promise: PromiseLike<T>, source: string): Task<T> {
  return perform({
    async: () => promise,
    sync(asyncFunctionName) {
      promise.then(undefined, () => {});
      throw new TypeError(`${source} is asynchronous: use \`${asyncFunctionName}\` instead`);
    },
  });
}

/** Wraps a function, which may throw or return a promise, in a task for `runAsync`. */
export function* taskOf<T>(call: () => T | PromiseLike<T>): Task<T> {
  return yield* waitFor(Promise.resolve(call()), 'This function');
}

/** @param asyncFunctionName The function to recommend if the task needs a promise. */
export function runSync<T>(task: Task<T>, asyncFunctionName: string): T {
  let state = task.next();
  while (!state.done) state = task.next(state.value.sync(asyncFunctionName));
  return state.value;
}

/** Starts the task synchronously. Returns a promise only if the task has to wait. */
export function runAsync<T>(task: Task<T>): T | Promise<T> {
  const state = task.next();
  return state.done ? state.value : resume(task, state.value);
}

async function resume<T>(task: Task<T>, step: Step<unknown>): Promise<T> {
  let state = task.next(await step.async());
  while (!state.done) state = task.next(await state.value.async());
  return state.value;
}

const SLICE_MS = 8;

/**
 * Keeps the event loop responsive during long work, by pausing every few milliseconds. Such work
 * uses sync file reads, which are much faster than async ones and open one file at a time.
 */
export class TimeSlice {
  #end = Date.now() + SLICE_MS;

  *pauseIfSpent(): Task<void> {
    if (Date.now() < this.#end) return;
    yield* waitFor(nextTurn(), 'A pause');
    this.#end = Date.now() + SLICE_MS;
  }
}
