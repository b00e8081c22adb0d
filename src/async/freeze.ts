// Repeatable time and random numbers, for a pantry's models in Node and its scripts in a browser.

const START_TIME = Date.UTC(2025, 0, 15, 12);
const READS_PER_MS = 10_000;

/** A `Date.now` that stands still. It moves only for a loop that polls it, which would never end. */
export function frozenClock(): () => number {
  let reads = 0;
  return () => START_TIME + Math.floor(reads++ / READS_PER_MS);
}

/** Makes the global `Date` read the current time from `now`. */
export function replaceDate(now: () => number): void {
  const RealDate = Date;
  RealDate.now = now;
  RealDate.prototype.constructor = globalThis.Date = new Proxy(RealDate, {
    apply: () => new RealDate(now()).toString(),
    construct: (target, args, newTarget) =>
      Reflect.construct(target, args.length > 0 ? args : [now()], newTarget) as Date,
  });
}

/** A `Math.random` that gives the same numbers for the same seed. */
export function seededRandom(seed: string): () => number {
  let state = [...seed].reduce((hash, each) => Math.imul(hash, 31) + each.charCodeAt(0), 0);
  // A counter, with its bits mixed by the finalizer of MurmurHash3.
  return () => {
    let bits = (state = (state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}
