// Runs jobs in the caller's process, for options that cannot be sent to a child.
// Nothing here can stop a loop or an exit, or catch an error that is thrown later.

import mapValues from 'lodash/mapValues';
import memoize from 'lodash/memoize';
import { isThenable } from '../../../core/model/arguments';
import { toSettings, type Config } from '../../../core/resolution/config';
import { startJobs, type JobHost } from './jobs';
import type { Executor, JobMessage, JobSetup } from './messages';

export function inProcessExecutor(setup: JobSetup, send: (message: JobMessage) => void): Executor {
  const promises = new AwaitedConfig(setup.options.config);
  const { config } = promises;
  const host: JobHost = {
    send,
    runAs: (_context, work) => restoringFolder(() => promises.retry(work)),
    waitForTimers: async () => {},
  };
  // A memo would remember the errors that `retry` is there to get past.
  const useMemo = !setup.isLive && !promises.mayWait;
  const options = { ...setup.options, config, settings: toSettings(config) };
  return { send: startJobs({ ...setup, options }, host, useMemo), stop: () => {} };
}

let running = 0;
let callersFolder: string;

/** Undoes a model's `chdir`, once no other model is running. */
async function restoringFolder<T>(work: () => Promise<T>): Promise<T> {
  if (running++ === 0) callersFolder = process.cwd();
  try {
    return await work();
  } finally {
    if (--running === 0 && process.cwd() !== callersFolder) process.chdir(callersFolder);
  }
}

/**
 * A predicate or a pantry may be a promise, but partials, Sass imports and `require` are resolved
 * synchronously, and throw if they meet one. `config` has the value of each promise that has
 * settled, and `retry` waits for those that the work has met.
 */
class AwaitedConfig {
  readonly config: Config;
  readonly mayWait: boolean;
  readonly #met: PromiseLike<unknown>[] = [];

  constructor(config: Config) {
    const pantries = { ...config.pantries };
    for (const [name, pantry] of Object.entries(pantries))
      pantries[name] = this.#watch(pantry, (loaded) => (pantries[name] = loaded));
    const predicates = mapValues(config.predicates, (predicate) => {
      if (typeof predicate !== 'function') return predicate;
      const answerOf = memoize((filename: string): unknown =>
        this.#watch(predicate(filename), (answer) => answerOf.cache.set(filename, answer)),
      );
      return answerOf;
    });
    this.config = { ...config, pantries, predicates };
    this.mayWait = Object.values(pantries).some(isThenable) || Object.keys(predicates).length > 0;
  }

  async retry<T>(work: () => Promise<T>): Promise<T> {
    for (;;) {
      const before = this.#met.length;
      try {
        return await work();
      } catch (error) {
        // A predicate's promise is taken up a moment after the error.
        await Promise.resolve();
        if (this.#met.length === before) throw error;
        await Promise.all(this.#met.slice(before));
      }
    }
  }

  #watch<T>(value: T, store: (value: Awaited<T>) => void): T {
    if (!isThenable(value)) return value;
    const promise = Promise.resolve(value).then((result) => (store(result), result));
    promise.catch(() => {});
    const then: PromiseLike<unknown>['then'] = (...callbacks) => {
      this.#met.push(promise);
      return promise.then(...callbacks);
    };
    return { then } as T;
  }
}
