// In a worker: whose code is running, so that a loop, an exit or a stray error is laid at its door.

import { createHook, executionAsyncResource } from 'node:async_hooks';
import { setImmediate, setTimeout as delay } from 'node:timers/promises';
import { placeOfError } from '../../../adapters/modules/module-loader';
import { formatError } from '../../../core/model/roux-error';
import { RenderError, TimeoutError } from '../failure';
import type { Track } from '../outputs';
import { BEAT_MS, packFailure, PULSE, type Report, type Tenant } from './protocol';

const TENANT = Symbol('tenant');
const STEP_MS = 5;
const PENDING_WORK = /^(Timeout|Immediate|FSReq|.*(Connect|AddrInfo))/;

interface Resource {
  [TENANT]?: Tenant;
}

export class Tenancy {
  #current: Tenant | undefined;
  readonly #withTimers = new WeakSet<Tenant>();

  constructor(
    private readonly pulse: Int32Array,
    private readonly report: (report: Report) => void,
    private readonly timeLimit: number,
    private readonly isLive: boolean,
  ) {
    setInterval(() => this.beat(), BEAT_MS).unref();
    // `AsyncLocalStorage` would know the tenant too, but a thread that loops cannot be asked.
    createHook({
      init: (_id, type, _trigger, resource: Resource) => {
        resource[TENANT] = this.#current;
        if (type === 'Timeout' && this.#current) this.#withTimers.add(this.#current);
      },
      before: () => this.#enter((executionAsyncResource() as Resource)[TENANT]),
    }).enable();

    process.on('uncaughtException', (error) =>
      this.#blame(this.#current, error, 'Nothing caught this error: '),
    );
    process.on('unhandledRejection', (error, promise) =>
      this.#blame((promise as Resource)[TENANT], error, 'Nothing handled this rejection: '),
    );
    process.exit = (code) => {
      const error = new Error(`It calls process.exit(${code ?? ''})`);
      this.#blame(this.#current, error);
      throw error;
    };
  }

  /** Tells the main thread that this one is not stuck. */
  beat(): void {
    Atomics.add(this.pulse, PULSE.beats, 1);
  }

  /** Runs `work`, and all that it sets going, as the tenant's. A throw becomes a `Failure`. */
  async run<T>(tenant: Tenant, work: (track: Track) => T | Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const overrun = new Promise<never>((_, reject) => {
      const expire = (): void => reject(TimeoutError.after(this.timeLimit, tenant.file));
      timer = setTimeout(expire, this.timeLimit * 1000).unref();
    });
    const outer = this.#current;
    this.beat();
    this.#enter(tenant);
    const working = (async () => work(this.#trackerOf(tenant)))();
    this.#enter(outer);
    try {
      return await Promise.race([working, overrun]);
    } catch (error) {
      throw toFailure(error, tenant);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Gives what a tenant has just left behind the chance to fail. */
  async linger(tenant: Tenant, longestMs: number): Promise<void> {
    await setImmediate();
    if (this.#withTimers.has(tenant)) await untilIdle(longestMs);
  }

  fault(tenant: Tenant, failure: RenderError, isStuck = false): void {
    this.report({ tenant: tenant.id, fault: packFailure(failure), isStuck });
  }

  #trackerOf({ id }: Tenant): Track {
    return this.isLive ? (input) => this.report({ tenant: id, input }) : () => {};
  }

  #enter(tenant: Tenant | undefined): void {
    this.#current = tenant;
    Atomics.store(this.pulse, PULSE.tenant, tenant?.id ?? 0);
  }

  #blame(tenant: Tenant = { id: 0, file: undefined }, error: unknown, preamble = ''): void {
    const { message, file, place } = toFailure(error, tenant);
    this.fault(tenant, new RenderError(preamble + message, file, place, error), tenant.id === 0);
  }
}

/** Waits for the timers and the reads that would keep a process alive. */
export async function untilIdle(longestMs: number): Promise<void> {
  const isBusy = (): boolean =>
    process.getActiveResourcesInfo().some((kind) => PENDING_WORK.test(kind));
  for (let waited = 0; waited < longestMs && isBusy(); waited += STEP_MS) {
    await delay(STEP_MS, undefined, { ref: false });
  }
}

function toFailure(error: unknown, { file }: Tenant): RenderError {
  if (error instanceof RenderError) return error;
  const place = placeOfError(error);
  return new RenderError(formatError(error), place?.file ?? file, place, error);
}
