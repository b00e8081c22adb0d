import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onExit } from 'signal-exit';
import type { Pantry } from '../core/model/pantry';
import { realPath } from '../fs/disk';
import type { ResolvedOptions } from '../preview/render/options';

/** What `roux test` and `roux diff` both take. */
export interface RunOptions {
  pantry: Pantry;
  options: ResolvedOptions;
  /** The path of the browser, or its name on `PATH`. */
  browser: string | undefined;
  onProgress: (label: string) => void;
  /** It may get the same message many times. */
  onWarning: (message: string) => void;
}

/** Reports progress as `label: 0 of total`, and one more at each call of the result. */
export function counter({ onProgress }: RunOptions, label: string, total: number): () => void {
  let done = 0;
  const report = (): void => onProgress(`${label}: ${done++} of ${total}`);
  report();
  return report;
}

/** Calls `work` for every item at once, and reports how many are done. */
export function mapWithProgress<Item, Result>(
  run: RunOptions,
  label: string,
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const onDone = counter(run, label, items.length);
  return Promise.all(items.map((item) => work(item).finally(onDone)));
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const TEMP_VARIABLES = ['TMPDIR', 'TEMP', 'TMP'];

/**
 * Runs `work` with a temporary folder, which is removed however the process ends. It is also the
 * temporary folder of the browser, which leaves files behind if it is killed.
 */
export async function withTempFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  // The name is short, since Chromium makes a socket in it, whose path has a limit of 108 bytes.
  const folder = realPath(fs.mkdtempSync(path.join(os.tmpdir(), 'roux-')));
  const remove = (): void => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  // Playwright kills its browser on the `exit` event, which a signal alone does not emit.
  const exit = (signal: NodeJS.Signals): void => process.exit(128 + os.constants.signals[signal]);
  const stopListening = onExit(remove, { alwaysLast: true });
  for (const signal of SIGNALS) process.on(signal, exit);
  const previous = TEMP_VARIABLES.map((name) => [name, process.env[name]] as const);
  for (const name of TEMP_VARIABLES) process.env[name] = folder;
  try {
    return await work(folder);
  } finally {
    for (const [name, value] of previous) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
    remove();
    stopListening();
    for (const signal of SIGNALS) process.off(signal, exit);
  }
}
