interface NodeOptions {
  execArgv?: string[];
}

interface VitestConfig extends NodeOptions {
  /** Before Vitest 4, each kind of pool has options of its own. */
  poolOptions?: Record<string, NodeOptions | undefined>;
}

export interface VitestContext {
  vitest: { version: string; config: VitestConfig };
  project: { config: VitestConfig };
}

const POOLS = ['forks', 'threads', 'vmForks', 'vmThreads'];

/** Vitest leaves `require`, and all that is installed, to the Node that runs each test. */
export function registerInWorkers({ vitest, project }: VitestContext): void {
  const register = require.resolve('../node/register');
  const optionsOf = (pool: string): NodeOptions =>
    ((vitest.config.poolOptions ??= {})[pool] ??= {});
  for (const options of parseInt(vitest.version) < 4 ? POOLS.map(optionsOf) : [project.config]) {
    options.execArgv = [...(options.execArgv ?? []), '--require', register];
  }
}
