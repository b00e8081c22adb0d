// Starts a child process for a `Runner`. child.ts is the other end.

import { fork, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { types } from 'node:util';
import isPlainObject from 'lodash/isPlainObject';
import { setImmediate } from '../../../async/timers';
import { isObject } from '../../../core/model/arguments';
import { Pantry } from '../../../core/model/pantry';
import type { ResolvedOptions } from '../options';
import type { Executor, JobMessage, JobRequest, JobSetup } from './messages';

/** The first message to a child. Every later one is an array of `JobRequest`s. */
export interface ChildSetup extends JobSetup {
  /** The names in `config.pantries` that were a `Pantry`. Serialization drops the class. */
  loadedPantries: string[];
}

interface Listeners {
  onMessage(message: JobMessage): void;
  onExit(reason: string, context: number): void;
}

/** Node's flags that affect how modules load. Yarn's Plug'n'Play, for one, needs `--require`. */
const INHERITED_FLAG =
  /^(-[rC]$|--(require|import|loader|conditions|preserve-symlinks|max-old-space-size|disable-warning|no-warnings|no-deprecation|(no-)?experimental-(?!test|default-type)))/;

/** Whether a child would get the same options. Functions, getters and most classes would be lost. */
export function canSend({ helpers, basePreviewModel, config }: ResolvedOptions): boolean {
  const pantries = Object.values(config.pantries ?? {}).filter((each) => !Pantry.isPantry(each));
  const seen = new Set<unknown>([helpers, basePreviewModel, config.predicates, pantries]);
  for (const value of seen) {
    if (typeof value === 'function' || typeof value === 'symbol') return false;
    if (!isObject(value) || types.isDate(value) || types.isRegExp(value)) continue;
    const isData = Array.isArray(value) || isPlainObject(value);
    if (!isData || types.isProxy(value)) return false;
    for (const property of Object.values(Object.getOwnPropertyDescriptors(value))) {
      if (!('value' in property)) return false;
      seen.add(property.value);
    }
  }
  return true;
}

/** `undefined` where the system does not allow it, as with no writable temporary folder. */
export function forkExecutor(setup: JobSetup, listeners: Listeners): Executor | undefined {
  let statusFd: number;
  let child: ChildProcess;
  try {
    statusFd = openStatusFile();
    child = forkChild(statusFd, setup);
  } catch (error) {
    process.emitWarning(`roux runs the pantry's code in this process: ${(error as Error).message}`);
    return undefined;
  }

  let isStopped = false;
  const status = (): { heartbeat: number; context: number } => {
    const numbers = new Int32Array(2);
    fs.readSync(statusFd, numbers, 0, numbers.byteLength, 0);
    return { heartbeat: numbers[0]!, context: numbers[1]! };
  };
  const onExit = (reason: string): void =>
    void (isStopped || listeners.onExit(reason, status().context));
  child
    .on('message', (message) => isObject(message) && listeners.onMessage(message as JobMessage))
    .on('error', (error) => onExit(`Its process cannot be started: ${error.message}`))
    .on('close', (code, signal) => onExit(`Its process ended with ${signal ?? `the code ${code}`}`))
    .unref();
  child.channel?.unref();

  // A send fails only once the child has ended, which `close` reports.
  const send = (message: ChildSetup | JobRequest[]): unknown =>
    child.connected && child.send(message, () => {});
  send(childSetupOf(setup));
  const unsent: JobRequest[] = [];
  return {
    status,
    // Waking the child costs more than a message does, so those of one turn go together.
    send: (request) =>
      void (unsent.push(request) === 1 && setImmediate(() => send(unsent.splice(0)))),
    stop() {
      isStopped = true;
      fs.closeSync(statusFd);
      kill(child);
    },
  };
}

function forkChild(statusFd: number, { isLive, options }: JobSetup): ChildProcess {
  const { execArgv, env } = process;
  const isInherited = (argument: string, index: number): boolean =>
    INHERITED_FLAG.test(argument.startsWith('-') ? argument : (execArgv[index - 1] ?? ''));
  return fork(path.join(__dirname, 'child.js'), [String(process.pid)], {
    cwd: options.childCwd,
    serialization: 'advanced',
    stdio: ['ignore', options.logsToStderr ? 2 : 'inherit', 'inherit', 'ipc', statusFd],
    // A larger heap for new objects saves a fifth of a build's work here, but slows the start.
    execArgv: [...(isLive ? [] : ['--min-semi-space-size=16']), ...execArgv.filter(isInherited)],
    env: { ...env, NODE_OPTIONS: env.NODE_OPTIONS?.replace(/(^|\s)--inspect\S*/g, '') },
    // In a process group of its own, it does not get the terminal's Ctrl+C, and can be killed
    // together with what it has started, such as the compiler of sass-embedded.
    detached: process.platform !== 'win32',
  });
}

function kill(child: ChildProcess): void {
  try {
    process.kill(-child.pid!, 'SIGKILL');
  } catch {
    // It has ended already, or this is Windows, which has no process groups.
    child.kill('SIGKILL');
  }
}

/** It is deleted at once, so nothing is left behind however the processes end. */
function openStatusFile(): number {
  const file = path.join(os.tmpdir(), `roux-${randomUUID()}`);
  const descriptor = fs.openSync(file, 'wx+', 0o600);
  fs.unlinkSync(file);
  return descriptor;
}

function childSetupOf({ options, ...setup }: JobSetup): ChildSetup {
  const { pantries = {} } = options.config;
  const loadedPantries = Object.keys(pantries).filter((name) => Pantry.isPantry(pantries[name]));
  // The child makes `settings` again from `config`, since they hold functions.
  return {
    ...setup,
    options: { ...options, settings: { ...options.settings, predicates: [] } },
    loadedPantries,
  };
}
