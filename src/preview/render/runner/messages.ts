// What a `Runner` and the process that runs its jobs say to each other.

import type { Track } from '../../../fs/file-cache';
import { MissingPeerError, RenderError, TimeoutError, VariantNotFoundError } from '../errors';
import type { ResolvedOptions } from '../options';

/**
 * Identifies the code that is running: one version of a model, of an ingredient's templates, or of a
 * style sheet. A loop, an exit or an uncaught error fails only the jobs of its context.
 */
export interface ExecutionContext {
  id: number;
  /** The file to name in an error that has no location of its own. */
  file: string | undefined;
}

export interface JobSetup {
  kind: 'pages' | 'styles';
  options: ResolvedOptions;
  isLive: boolean;
}

/** How a job runs a pantry's code. */
export interface Supervisor {
  /** Runs `work` in the context and under the time limit. It rejects with a `RenderError`. */
  run<T>(context: ExecutionContext, work: (track: Track) => T | Promise<T>): Promise<T>;
  /** Fails the context's other jobs too. With `isFatal`, the process is replaced. */
  fail(context: ExecutionContext, error: RenderError, isFatal?: boolean): void;
  /** Gives timers and reads the chance to fail. With a context, only if it has started a timer. */
  waitForTimers(this: void, maxMs: number, context?: ExecutionContext): Promise<void>;
}

export interface JobRequest {
  job: number;
  name: string;
  input: unknown;
}

export type JobMessage =
  | { type: 'result'; job: number; value: unknown }
  | { type: 'error'; job: number; error: SerializedError }
  | { type: 'track'; context: number; file: string }
  /** With `isFatal`, the process can do no more work, and has to be replaced. */
  | { type: 'context-error'; context: number; error: SerializedError; isFatal: boolean };

/** Where jobs run: in a child process, or in this one. */
export interface Executor {
  send(request: JobRequest): void;
  /** Polled. `heartbeat` stops changing while the code of `context` blocks the event loop. */
  status?(): { heartbeat: number; context: number };
  stop(): void;
}

/**
 * A child that loops or has crashed cannot send a message. So it keeps its status in a temporary
 * file, as two 32-bit integers, and inherits that file as this descriptor.
 */
export const STATUS_FD = 4;
export const HEARTBEAT_MS = 50;

const ERROR_CLASSES = [VariantNotFoundError, MissingPeerError, TimeoutError, RenderError];

/** Node serializes an `Error` without its class and its other properties. */
type SerializedError = [classIndex: number, ...ConstructorParameters<typeof RenderError>];

export function serializeError(error: RenderError): SerializedError {
  const { message, file, position, cause } = error;
  const classIndex = ERROR_CLASSES.findIndex((each) => error instanceof each);
  const stack = (cause as Error | undefined)?.stack;
  const plainCause = stack && Object.assign(new Error(message), { stack: String(stack) });
  return [classIndex, message, file, position, plainCause];
}

export function deserializeError([classIndex, ...args]: SerializedError): RenderError {
  return new ERROR_CLASSES[classIndex]!(...args);
}
