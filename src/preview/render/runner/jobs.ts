// Everything that a `Runner` can be asked to do. Each half is loaded on first use.

import once from 'lodash/once';
import { clearTimeout, setImmediate, setTimeout } from '../../../async/timers';
import type { Track } from '../../../fs/file-cache';
import { Memo } from '../../../fs/memo';
import { SourceError } from '../../../languages/source-error';
import { RenderError, TimeoutError } from '../errors';
import type { ResolvedOptions } from '../options';
import type { PageJobs } from '../page-jobs';
import type { CompiledStylesheet, StylesheetRequest } from '../styles/compiler';
import { serializeError, type Context, type JobMessage, type JobRequest } from './messages';

/** How long the end of a build waits for the timers that models have left running. */
const FINAL_WAIT_MS = 1000;

export interface Jobs extends Pick<
  PageJobs,
  'variants' | 'markup' | 'page' | 'preload' | 'forget'
> {
  settle(nothing: undefined): Promise<void>;
  compileStyles(request: StylesheetRequest & { context: Context }): Promise<CompiledStylesheet>;
  stopSass(nothing: undefined): Promise<void>;
}

/** What differs between a child process and the caller's. */
export interface JobHost {
  send(message: JobMessage): void;
  /** Makes `work`, and all that it starts, belong to the context. */
  runAs<T>(context: Context, work: () => Promise<T>): Promise<T>;
  /** Gives timers and reads the chance to fail. With a context, only if it has started a timer. */
  waitForTimers(maxMs: number, context?: Context): Promise<void>;
}

/** How a job runs a pantry's code. */
export class Supervisor {
  constructor(
    readonly host: JobHost,
    private readonly timeLimit: number,
    private readonly isLive: boolean,
  ) {}

  /** Runs `work` in the context and under the time limit. It rejects with a `RenderError`. */
  async run<T>(context: Context, work: (track: Track) => T | Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<never>((_, reject) => {
      const expire = (): void => reject(TimeoutError.after(this.timeLimit, context.file));
      timer = setTimeout(expire, this.timeLimit * 1000).unref();
    });
    const track: Track = (file) => {
      if (this.isLive) this.host.send({ type: 'track', context: context.id, file });
    };
    try {
      return await Promise.race([this.host.runAs(context, async () => work(track)), timeout]);
    } catch (error) {
      throw toRenderError(error, context.file);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Fails the context's other jobs too. With `isFatal`, the process is replaced. */
  fail({ id }: Context, error: RenderError, isFatal = false): void {
    this.host.send({ type: 'context-error', context: id, error: serializeError(error), isFatal });
  }
}

/** @param useMemo Whether to assume that no file changes, as a static build does. */
export function startJobs(
  given: ResolvedOptions,
  useMemo: boolean,
  isLive: boolean,
  host: JobHost,
): (request: JobRequest) => void {
  const options = useMemo ? { ...given, settings: { ...given.settings, memo: new Memo() } } : given;
  const jobs = createJobs(options, new Supervisor(host, options.timeLimit, isLive));
  const run = async ({ job, name, input }: JobRequest): Promise<JobMessage> => {
    try {
      return { type: 'result', job, value: await jobs[name as keyof Jobs](input as never) };
    } catch (error) {
      return { type: 'error', job, error: serializeError(RenderError.of(error)) };
    }
  };
  // Node reports an unhandled rejection only after the microtasks, and that has to be sent first.
  return (request) => void run(request).then((message) => setImmediate(() => host.send(message)));
}

function createJobs(options: ResolvedOptions, supervisor: Supervisor): Jobs {
  const pages = once(() => {
    const { PageJobs } = require('../page-jobs') as typeof import('../page-jobs');
    return new PageJobs(options, supervisor);
  });
  const styles = once(() => createStyleJobs(options, supervisor));
  return {
    variants: (request) => pages().variants(request),
    markup: (request) => pages().markup(request),
    page: (request) => pages().page(request),
    preload: (request) => pages().preload(request),
    forget: (name) => pages().forget(name),
    settle: () => supervisor.host.waitForTimers(FINAL_WAIT_MS),
    compileStyles: (request) => styles().compileStyles(request),
    stopSass: () => styles().stopSass(undefined),
  };
}

function createStyleJobs(
  options: ResolvedOptions,
  supervisor: Supervisor,
): Pick<Jobs, 'compileStyles' | 'stopSass'> {
  const { StylesheetCompiler } =
    require('../styles/compiler') as typeof import('../styles/compiler');
  const { default: pLimit } = require('p-limit') as typeof import('p-limit');
  const compiler = new StylesheetCompiler(options);
  const limit = pLimit(1);
  return {
    async compileStyles({ context, ...request }) {
      // Neither the start of Sass nor the wait in the queue counts towards the time limit.
      await compiler.prepare(request.file);
      limit.concurrency = compiler.concurrency;
      try {
        return await limit(() =>
          supervisor.run(context, (track) => compiler.compile(request, track)),
        );
      } catch (error) {
        // The compiler of sass-embedded is still looping, and stops only with this process.
        if (error instanceof TimeoutError) supervisor.fail(context, error, true);
        throw error;
      }
    },
    stopSass: () => compiler.dispose(),
  };
}

/** Anything that a pantry's code has thrown, located by its stack where possible. */
export function toRenderError(error: unknown, file: string | undefined): RenderError {
  if (error instanceof SourceError) return RenderError.of(error, file);
  const { toSourceError } =
    require('../../../languages/javascript/modules/scope') as typeof import('../../../languages/javascript/modules/scope');
  return RenderError.of(toSourceError(error, file));
}
