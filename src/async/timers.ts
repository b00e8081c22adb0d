// Jest's fake timers replace the global timers, and jsdom has no `setImmediate`. Other test runners
// replace those of `node:timers` too, so the real ones are taken as roux loads.

import timers from 'node:timers';

export const { setImmediate, setInterval, clearInterval, setTimeout, clearTimeout } = timers;

/** Resolves once the event loop has had a turn. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
