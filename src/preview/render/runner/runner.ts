import { clearInterval, setInterval } from '../../../async/timers';
import type { Track } from '../../../fs/file-cache';
import { RenderError, TimeoutError } from '../errors';
import { DEFAULT_TIME_LIMIT } from '../options';
import { canSend, forkExecutor } from './fork';
import type { JobsOf } from './jobs';
import {
  deserializeError,
  HEARTBEAT_MS,
  type ExecutionContext,
  type Executor,
  type JobMessage,
  type JobRequest,
  type JobSetup,
} from './messages';

const POLL_MS = 2 * HEARTBEAT_MS;

/** How long a live page waits behind another ingredient's code, before it moves to a new process. */
const MOVE_AFTER_MS = 1000;
const MAX_PROCESSES = 4;

type InputOf<Method> = Method extends (input: infer Input) => unknown ? Input : never;
type ResultOf<Method> = Method extends (input: never) => infer Result ? Awaited<Result> : never;

interface Job {
  request: JobRequest;
  contexts: readonly ExecutionContext[];
  resolve(value: unknown): void;
  reject(error: RenderError): void;
}

interface JobProcess {
  executor: Executor;
  jobs: Map<number, Job>;
  /** It polls the status, and keeps this process alive for as long as there are jobs. */
  timer: NodeJS.Timeout;
}

interface Listeners {
  track: Track;
  /** Gets a loop, an exit or an uncaught error, even if the context has no job at the time. */
  onError?: (error: RenderError) => void;
}

/**
 * Runs a pantry's code in a child process. If a context loops or exits, its own jobs fail, and the
 * others are sent to a new process. This guards against mistakes, and not against malicious code.
 *
 * Options that hold functions cannot be sent to a child. The jobs then run in this process.
 */
export class Runner<Kind extends JobSetup['kind']> {
  readonly #contexts = new Map<number, ExecutionContext & Listeners>();
  readonly #processes = new Set<JobProcess>();
  /** The one that takes new jobs. Any other is only finishing slow work. */
  #current: JobProcess | undefined;
  #lastId = 0;
  #isClosed = false;

  constructor(private readonly setup: JobSetup & { kind: Kind }) {}

  /** Whether a process is running and has nothing to do. */
  get isIdle(): boolean {
    return this.#current?.jobs.size === 0;
  }

  createContext(file: string | undefined, listeners: Listeners): ExecutionContext {
    const context = { id: ++this.#lastId, file };
    this.#contexts.set(context.id, { ...context, ...listeners });
    return context;
  }

  deleteContext({ id }: ExecutionContext): void {
    this.#contexts.delete(id);
  }

  /** @param contexts Those in `input`. An error in any of them fails the job. */
  run<Name extends string & keyof JobsOf<Kind>>(
    name: Name,
    input: InputOf<JobsOf<Kind>[Name]>,
    contexts: readonly ExecutionContext[] = [],
  ): Promise<ResultOf<JobsOf<Kind>[Name]>> {
    const request = { job: ++this.#lastId, name, input };
    return new Promise((resolve, reject) => this.#send({ request, contexts, resolve, reject }));
  }

  close(): void {
    this.#isClosed = true;
    for (const each of this.#processes) this.#stop(each);
  }

  #send(job: Job): void {
    if (this.#isClosed) return job.reject(new RenderError('The preview is closed.'));
    const { executor, jobs, timer } = (this.#current ??= this.#start());
    jobs.set(job.request.job, job);
    timer.ref();
    executor.send(job.request);
  }

  #start(): JobProcess {
    const { setup } = this;
    const onMessage = (message: JobMessage): void => this.#receive(started, message);
    const onExit = (reason: string, context: number): void => {
      this.#fail(started, context, (file) => new RenderError(reason, file));
      this.#stop(started);
    };
    const executor =
      (canSend(setup.options) && forkExecutor(setup, { onMessage, onExit })) ||
      (require('./in-process') as typeof import('./in-process')).inProcessExecutor(
        setup,
        onMessage,
      );

    // Polls are counted, not time, so that a busy parent or a sleeping machine is not taken for a loop.
    let [lastHeartbeat, polls] = [0, 0];
    const timer = setInterval(() => {
      const status = executor.status?.();
      if (!status) return;
      polls = status.heartbeat === lastHeartbeat ? polls + 1 : 0;
      lastHeartbeat = status.heartbeat;
      if (polls > 0) this.#onBlocked(started, status.context, polls * POLL_MS);
    }, POLL_MS);
    const started: JobProcess = { executor, jobs: new Map(), timer };
    this.#processes.add(started);
    return started;
  }

  #receive(from: JobProcess, message: JobMessage): void {
    if (!this.#processes.has(from)) return;
    if (message.type === 'track') return this.#contexts.get(message.context)?.track(message.file);
    if (message.type === 'context-error') {
      this.#fail(from, message.context, () => deserializeError(message.error));
      if (message.isFatal) return this.#stop(from);
    } else {
      // A job's result or error. A message from a pantry's own code matches no job, and is ignored.
      const job = from.jobs.get(message.job);
      from.jobs.delete(message.job);
      if (message.type === 'result') job?.resolve(message.value);
      else job?.reject(deserializeError(message.error));
    }
    if (from.jobs.size > 0) return;
    if (from === this.#current) from.timer.unref();
    else this.#stop(from);
  }

  #onBlocked(blocked: JobProcess, context: number, ms: number): void {
    // With no context, roux is loading a compiler. A short limit does not apply to that.
    const seconds = Math.max(this.setup.options.timeLimit, context ? 0 : DEFAULT_TIME_LIMIT);
    if (ms >= seconds * 1000) {
      this.#fail(blocked, context, (file) => TimeoutError.after(seconds, file));
      return this.#stop(blocked);
    }

    const mayMove =
      this.setup.isLive && ms >= MOVE_AFTER_MS && this.#processes.size < MAX_PROCESSES;
    if (!mayMove || !context || blocked !== this.#current) return;
    const waiting = [...blocked.jobs.values()].filter((job) => !contextOf(job, context));
    if (waiting.length > 0) this.#current = undefined;
    for (const job of waiting) {
      blocked.jobs.delete(job.request.job);
      this.#send(job);
    }
  }

  /** An error with no context fails every job, since a new process would only repeat it. */
  #fail({ jobs }: JobProcess, id: number, errorOf: (file?: string) => RenderError): void {
    const failed = [...jobs.values()].filter((job) => !id || contextOf(job, id));
    const context = this.#contexts.get(id);
    const error = errorOf((context ?? (failed[0] && contextOf(failed[0], id)))?.file);
    context?.onError?.(error);
    for (const job of failed) {
      jobs.delete(job.request.job);
      job.reject(error);
    }
  }

  /** Its unfinished jobs start again in another process. */
  #stop(stopped: JobProcess): void {
    this.#processes.delete(stopped);
    if (stopped === this.#current) this.#current = undefined;
    clearInterval(stopped.timer);
    stopped.executor.stop();
    for (const job of stopped.jobs.values()) this.#send(job);
  }
}

function contextOf({ contexts }: Job, id: number): ExecutionContext | undefined {
  return contexts.find((context) => context.id === id);
}
