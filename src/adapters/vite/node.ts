// Vite's SSR and Vitest leave some modules for Node to load.

import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import vm from 'node:vm';

/**
 * Vite's SSR treats every file that a plugin resolves as an ES module. For a CommonJS file, this
 * returns a module that has Node load it, through the one kind of URL that Vite skips: `data:`.
 */
export function wrapCommonJs(file: string): string | undefined {
  if (!isCommonJs(file)) return undefined;
  const url = pathToFileURL(file).href;
  return reexport(`data:text/javascript,${encodeURIComponent(reexport(url))}`);
}

function reexport(url: string): string {
  const from = `from ${JSON.stringify(url)};`;
  return `export * ${from} export { default } ${from}`;
}

export function isCommonJs(file: string): boolean {
  if (!/\.c?js$/.test(file)) return false;
  const source = fs.readFileSync(file, 'utf8');
  try {
    vm.compileFunction(source);
    return /\b(?:module|exports|require)\b/.test(source);
  } catch {
    return false;
  }
}

interface VitestConfig {
  execArgv?: string[];
  /** Before Vitest 4, each kind of pool has its own `execArgv`. */
  poolOptions?: Record<string, VitestConfig | undefined>;
}

interface VitestContext {
  vitest: { version: string; config: VitestConfig };
  project: { config: VitestConfig };
}

const POOLS = ['forks', 'threads', 'vmForks', 'vmThreads'];

/** Adds `roux/register`, because Vitest leaves `require` and installed packages to Node. */
export function registerInVitestWorkers({ vitest, project }: VitestContext): void {
  const register = require.resolve('../node/register');
  const optionsOf = (pool: string): VitestConfig =>
    ((vitest.config.poolOptions ??= {})[pool] ??= {});
  for (const options of parseInt(vitest.version) < 4 ? POOLS.map(optionsOf) : [project.config]) {
    options.execArgv = [...(options.execArgv ?? []), '--require', register];
  }
}
