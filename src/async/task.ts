import { nextTurn } from './timers';

/** The one kind of moment at which a sync and an async call differ. */
export interface Step<T> {
  sync(asyncFunctionName: string): T;
  async(): PromiseLike<T>;
}

/** Logic written once, which `runSync` and `runAsync` both run. */
export type Task<T> = Generator<Step<unknown>, T, unknown>;

export function* perform<T>(step: Step<T>): Task<T> {
  return (yield step) as T;
}

/** Waits for a promise from the caller, which a sync function has to refuse. */
export function waitFor<T>(promise: PromiseLike<T>, source: string): Task<T> {
  return perform({
    async: () => promise,
    sync(asyncFunctionName) {
      promise.then(undefined, () => {});
      throw new TypeError(`${source} is asynchronous: use \`${asyncFunctionName}\` instead`);
    },
  });
}

/** A task that calls a function, which may throw or return a promise. It cannot be run in sync. */
export function* taskOf<T>(call: () => T | PromiseLike<T>): Task<T> {
  return yield* waitFor(Promise.resolve(call()), 'This function');
}

export function runSync<T>(task: Task<T>, asyncFunctionName: string): T {
  let state = task.next();
  while (!state.done) state = task.next(state.value.sync(asyncFunctionName));
  return state.value;
}

/** Runs the task as far as it goes at once, and makes a promise only if it has to wait. */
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
 * Long work reads the disk with sync calls, which cost a fraction of async ones and hold one
 * descriptor at a time. It keeps the event loop alive by pausing whenever its slice is spent.
 */
export class TimeSlice {
  #end = Date.now() + SLICE_MS;

  *pauseIfSpent(): Task<void> {
    if (Date.now() < this.#end) return;
    yield* waitFor(nextTurn(), 'A pause');
    this.#end = Date.now() + SLICE_MS;
  }
}
