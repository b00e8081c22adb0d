// What a `Runner` and the process that runs its jobs say to each other.

import type { Position } from '../../../languages/reference';
import { RenderError, TimeoutError, VariantNotFoundError } from '../errors';

/**
 * Whose code is running: one version of a model, of an ingredient's templates, or of a style sheet.
 * A loop, an exit or an uncaught error fails only the jobs of its context.
 */
export interface Context {
  id: number;
  /** The file to name in an error that has no location of its own. */
  file: string | undefined;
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

const ERROR_CLASSES = [VariantNotFoundError, TimeoutError, RenderError];

export interface SerializedError {
  classIndex: number;
  message: string;
  file: string | undefined;
  position: Position | undefined;
  stack: string | undefined;
}

/** Node's own serialization would drop the class and the location. */
export function serializeError(error: RenderError): SerializedError {
  const { message, file, position, cause } = error;
  return {
    classIndex: ERROR_CLASSES.findIndex((each) => error instanceof each),
    message,
    file,
    position: position && { line: position.line, column: position.column },
    stack: cause instanceof Error ? String(cause.stack) : undefined,
  };
}

export function deserializeError({
  classIndex,
  message,
  file,
  position,
  stack,
}: SerializedError): RenderError {
  const cause = stack && Object.assign(new Error(message), { stack });
  return new ERROR_CLASSES[classIndex]!(message, file, position, cause);
}
