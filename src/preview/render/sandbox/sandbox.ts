import { DEFAULT_TIME_LIMIT, type Project } from '../project';
import { RenderError, TimeoutError } from '../failure';
import type { Track } from '../outputs';
import type { Jobs } from './jobs';
import { unpackFailure, type Order, type Report, type Tenant } from './protocol';
import { Thread } from './thread';

/** How long a page waits behind another ingredient's work, before it gets a thread of its own. */
const PATIENCE_MS = 1000;
const MOST_THREADS = 4;

interface Job {
  order: Order;
  tenants: readonly Tenant[];
  thread: Thread;
  resolve(value: unknown): void;
  reject(failure: RenderError): void;
}

interface Lease {
  tenant: Tenant;
  track: Track;
  onFault: ((failure: RenderError) => void) | undefined;
}

/**
 * Runs a pantry's code off the main thread. It keeps a pantry's mistakes from ending the process;
 * it is no defence against malice. A tenant that overruns, exits or leaves an error behind fails
 * its own jobs, and those of others are carried out all the same.
 */
export class Sandbox {
  readonly #jobs = new Map<number, Job>();
  readonly #leases = new Map<number, Lease>();
  readonly #threads = new Set<Thread>();
  /** The one that takes new jobs. Any other is left to finish slow work. */
  #current: Thread | undefined;
  #lastId = 0;
  #isClosed = false;

  constructor(
    private readonly project: Project,
    private readonly isLive: boolean,
  ) {}

  /** Whether it has a worker, with nothing to do. */
  get isIdle(): boolean {
    return !!this.#current && this.#jobs.size === 0;
  }

  /** `onFault` hears of a fault even when no job of the tenant is under way. */
  admit(file: string | undefined, track: Track, onFault?: Lease['onFault']): Tenant {
    const tenant = { id: ++this.#lastId, file };
    this.#leases.set(tenant.id, { tenant, track, onFault });
    return tenant;
  }

  dismiss({ id }: Tenant): void {
    this.#leases.delete(id);
  }

  run<Name extends keyof Jobs>(
    name: Name,
    input: Parameters<Jobs[Name]>[0],
    tenants: readonly Tenant[] = [],
  ): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    return new Promise((resolve, reject) =>
      this.#start({ order: { job: ++this.#lastId, name, input }, tenants, resolve, reject }),
    );
  }

  close(): void {
    this.#isClosed = true;
    for (const thread of this.#threads) this.#end(thread);
  }

  #start(job: Omit<Job, 'thread'>): void {
    this.#jobs.delete(job.order.job);
    if (this.#isClosed) return job.reject(new RenderError('The preview is closed.'));
    const thread = (this.#current ??= this.#newThread());
    this.#jobs.set(job.order.job, { ...job, thread });
    thread.keepProcessAlive(true);
    thread.send(job.order);
  }

  #newThread(): Thread {
    const thread: Thread = new Thread(this.project, this.isLive, {
      onReport: (report) => this.#receive(report, thread),
      onStall: (ms) => this.#onStall(thread, ms),
      onCrash: (error) => this.#stop(thread, thread.tenant, (file) => RenderError.of(error, file)),
    });
    this.#threads.add(thread);
    return thread;
  }

  #receive(report: Report, thread: Thread): void {
    if ('input' in report) return this.#leases.get(report.tenant)?.track(report.input);
    if ('fault' in report) {
      const failure = unpackFailure(report.fault);
      if (report.isStuck) return this.#stop(thread, report.tenant, () => failure);
      this.#fail(thread, report.tenant, () => failure);
    } else {
      const job = this.#jobs.get(report.job);
      if (job?.thread !== thread) return;
      this.#jobs.delete(report.job);
      if ('failure' in report) job.reject(unpackFailure(report.failure));
      else job.resolve(report.value);
    }
    if (this.#jobsOf(thread).length > 0) return;
    if (thread === this.#current) thread.keepProcessAlive(false);
    else this.#end(thread);
  }

  #onStall(thread: Thread, ms: number): void {
    const { tenant } = thread;
    // Loading the compilers is no tenant's work, and a short limit does not apply to it.
    const seconds = Math.max(this.project.timeLimit, tenant ? 0 : DEFAULT_TIME_LIMIT);
    if (ms >= seconds * 1000)
      return this.#stop(thread, tenant, (file) => TimeoutError.after(seconds, file));

    const mayMove = this.isLive && ms >= PATIENCE_MS && this.#threads.size < MOST_THREADS;
    if (!mayMove || !tenant || thread !== this.#current) return;
    const waiting = this.#jobsOf(thread).filter((job) => !isFor(job, tenant));
    if (waiting.length === 0) return;
    this.#current = undefined;
    for (const job of waiting) this.#start(job);
  }

  #stop(thread: Thread, tenant: number, failureOf: (file?: string) => RenderError): void {
    this.#fail(thread, tenant, failureOf);
    this.#end(thread);
  }

  /** A fault that is no tenant's fails every job, since it would only come again. */
  #fail(thread: Thread, tenant: number, failureOf: (file?: string) => RenderError): void {
    const jobs = this.#jobsOf(thread).filter((job) => !tenant || isFor(job, tenant));
    const lease = this.#leases.get(tenant);
    const known = lease?.tenant ?? jobs[0]?.tenants.find(({ id }) => id === tenant);
    const failure = failureOf(known?.file);
    lease?.onFault?.(failure);
    for (const job of jobs) {
      this.#jobs.delete(job.order.job);
      job.reject(failure);
    }
  }

  #end(thread: Thread): void {
    thread.end();
    this.#threads.delete(thread);
    if (thread === this.#current) this.#current = undefined;
    for (const job of this.#jobsOf(thread)) this.#start(job);
  }

  #jobsOf(thread: Thread): Job[] {
    return [...this.#jobs.values()].filter((job) => job.thread === thread);
  }
}

function isFor({ tenants }: Job, tenant: number): boolean {
  return tenants.some(({ id }) => id === tenant);
}
