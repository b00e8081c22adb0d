// Carries out the jobs that a `Runner` sends, in a child process or in the caller's.

import { setImmediate } from '../../../async/timers';
import { Memo } from '../../../fs/memo';
import { toSourceError } from '../../../languages/javascript/modules/compile';
import { RenderError, withTimeLimit } from '../errors';
import type { ResolvedOptions } from '../options';
import {
  serializeError,
  type ExecutionContext,
  type JobMessage,
  type JobRequest,
  type JobSetup,
  type Supervisor,
} from './messages';

/** Each method of these classes is a job. */
const JOB_CLASSES = {
  pages: () => (require('../page-jobs') as typeof import('../page-jobs')).PageJobs,
  styles: () =>
    (require('../styles/style-jobs') as typeof import('../styles/style-jobs')).StyleJobs,
};

export type JobsOf<Kind extends JobSetup['kind']> = InstanceType<
  ReturnType<(typeof JOB_CLASSES)[Kind]>
>;

/** What differs between a child process and the caller's. */
export interface JobHost extends Pick<Supervisor, 'waitForTimers'> {
  send(message: JobMessage): void;
  /** Makes `work`, and all that it starts, belong to the context. */
  runAs<T>(context: ExecutionContext, work: () => Promise<T>): Promise<T>;
}

/** @param useMemo Whether to assume that no file changes, as a static build does. */
export function startJobs(
  { kind, options, isLive }: JobSetup,
  host: JobHost,
  useMemo = !isLive,
): (request: JobRequest) => void {
  const settings = { ...options.settings, memo: useMemo ? new Memo() : undefined };
  const jobs = new (JOB_CLASSES[kind]())(
    { ...options, settings },
    supervisorOf(host, options, isLive),
  );
  const run = async ({ job, name, input }: JobRequest): Promise<JobMessage> => {
    try {
      const method = Reflect.get(jobs, name) as (input: unknown) => unknown;
      return { type: 'result', job, value: await method.call(jobs, input) };
    } catch (error) {
      return { type: 'error', job, error: serializeError(RenderError.of(error)) };
    }
  };
  // Node reports an unhandled rejection only after the microtasks, and that has to be sent first.
  return (request) => void run(request).then((message) => setImmediate(() => host.send(message)));
}

function supervisorOf(host: JobHost, { timeLimit }: ResolvedOptions, isLive: boolean): Supervisor {
  return {
    waitForTimers: host.waitForTimers,

    fail: ({ id }, error, isFatal = false) =>
      host.send({ type: 'context-error', context: id, error: serializeError(error), isFatal }),

    async run(context, work) {
      const track = (file: string): void => {
        if (isLive) host.send({ type: 'track', context: context.id, file });
      };
      try {
        return await withTimeLimit(
          timeLimit,
          () => host.runAs(context, async () => work(track)),
          context.file,
        );
      } catch (error) {
        throw RenderError.of(toSourceError(error), context.file);
      }
    },
  };
}
