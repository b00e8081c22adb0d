// The real timers, captured when roux loads. Jest's fake timers replace the globals, jsdom has no
// `setImmediate`, and other test runners also patch `node:timers`.

import timers from 'node:timers';

export const { setImmediate, setInterval, clearInterval, setTimeout, clearTimeout } = timers;

/** Resolves on the next turn of the event loop. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
