import { waitFor, type Task } from './task';
import { nextTurn } from './timers';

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
