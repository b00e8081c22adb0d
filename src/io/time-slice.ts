const SLICE_MS = 8;

/**
 * Long work reads the disk with sync calls, which cost a fraction of async ones and hold one
 * descriptor at a time. It keeps the event loop alive by pausing whenever its slice is spent.
 */
export class TimeSlice {
  #end = Date.now() + SLICE_MS;

  get isSpent(): boolean {
    return Date.now() >= this.#end;
  }

  async pause(): Promise<void> {
    await new Promise(setImmediate);
    this.#end = Date.now() + SLICE_MS;
  }
}
