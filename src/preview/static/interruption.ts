const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const cleanUps = new Set<() => void>();

/** Has `cleanUp` called if the process ends, by a signal too. Gives a function that calls it off. */
export function onProcessEnd(cleanUp: () => void): () => void {
  if (cleanUps.size === 0) listen('on');
  cleanUps.add(cleanUp);
  return () => {
    if (cleanUps.delete(cleanUp) && cleanUps.size === 0) listen('off');
  };
}

function listen(change: 'on' | 'off'): void {
  process[change]('exit', cleanUpAll);
  for (const signal of SIGNALS) process[change](signal, onSignal);
}

function cleanUpAll(): void {
  for (const cleanUp of cleanUps) cleanUp();
}

/** Listening keeps a signal from ending the process, so it is sent again, unless another listens. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  cleanUpAll();
  listen('off');
  process.kill(process.pid, signal);
}
