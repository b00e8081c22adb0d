// What the main thread and a worker say to each other.

import type { Position } from '../../../languages/reference';
import { RenderError, VariantNotFoundError, TimeoutError } from '../failure';
import type { BridgeEnd } from './bridge';
import type { PackedProject } from './packed-project';

/** The places in the memory that both threads share. */
export const PULSE = { beats: 0, tenant: 1 } as const;

export const BEAT_MS = 50;

/** Whose code is running: one version of a model, of an ingredient's templates, or of its styles. */
export interface Tenant {
  id: number;
  /** What to blame where a fault has no place of its own. */
  file: string | undefined;
}

export interface WorkerData {
  project: PackedProject;
  bridge: BridgeEnd;
  pulse: Int32Array;
  isLive: boolean;
}

export interface Order {
  job: number;
  name: string;
  input: unknown;
}

export type Report =
  | { job: number; value: unknown }
  | { job: number; failure: PackedFailure }
  | { tenant: number; input: string }
  /** With `isStuck`, the work goes on until the worker is ended. */
  | { tenant: number; fault: PackedFailure; isStuck: boolean };

const KINDS = [VariantNotFoundError, TimeoutError, RenderError];

export interface PackedFailure {
  kind: number;
  message: string;
  file: string | undefined;
  place: Position | undefined;
  stack: string | undefined;
}

export function packFailure(failure: RenderError): PackedFailure {
  const { message, file, place, cause } = failure;
  return {
    kind: KINDS.findIndex((kind) => failure instanceof kind),
    message,
    file,
    place: place && { line: place.line, column: place.column },
    stack: cause instanceof Error ? String(cause.stack) : undefined,
  };
}

export function unpackFailure({ kind, message, file, place, stack }: PackedFailure): RenderError {
  const cause = stack && Object.assign(new Error(message), { stack });
  return new KINDS[kind]!(message, file, place, cause);
}
