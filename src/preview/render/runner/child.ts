// The child process that runs a pantry's code. fork.ts starts it by this file's path.

import { AsyncLocalStorage, createHook, executionAsyncResource } from 'node:async_hooks';
import fs from 'node:fs';
import path from 'node:path';
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { frozenClock, replaceDate, seededRandom } from '../../../async/freeze';
import { Pantry } from '../../../core/model/pantry';
import { toSettings } from '../../../core/resolution/config';
import { toSourceError } from '../../../languages/javascript/modules/compile';
import { RenderError } from '../errors';
import type { ChildSetup } from './fork';
import { startJobs, type JobHost } from './jobs';
import {
  HEARTBEAT_MS,
  serializeError,
  STATUS_FD,
  type ExecutionContext,
  type JobMessage,
  type JobRequest,
} from './messages';

const TIMER_POLL_MS = 5;
const PENDING_WORK = /^(Timeout|Immediate|FSReq|.*(Connect|AddrInfo))/;

/** Each promise, timer and request carries the context that created it, under this key. */
const CONTEXT = Symbol('context');

interface AsyncResource {
  [CONTEXT]?: ExecutionContext;
}

const status = new Int32Array(2);
const contextsWithTimers = new Set<number>();
const startFolder = process.cwd();
/** The working directory of each context that has changed it. */
const folders = new Map<number, string>();
let current: ExecutionContext | undefined;

const { writeSync } = fs;
const sendToParent = process.send!.bind(process);
const send = (message: JobMessage): void => void sendToParent(message, undefined, {}, () => {});

function beat(): void {
  status[0]!++;
  writeSync(STATUS_FD, status, 0, status.byteLength, 0);
}

function enter(context: ExecutionContext | undefined): void {
  if (context?.id === current?.id) return;
  switchFolder(context);
  current = context;
  status[1] = context?.id ?? 0;
  writeSync(STATUS_FD, status, 0, status.byteLength, 0);
}

/** A `chdir` holds only for the context that calls it. */
function switchFolder(next: ExecutionContext | undefined): void {
  try {
    const folder = process.cwd();
    if (current && (folder !== startFolder || folders.has(current.id)))
      folders.set(current.id, folder);
    const nextFolder = (next && folders.get(next.id)) ?? startFolder;
    if (nextFolder !== folder) process.chdir(nextFolder);
  } catch {
    // The folder has been deleted. roux itself uses only absolute paths.
  }
}

function report(
  context: ExecutionContext | undefined,
  thrown: unknown,
  prefix: string,
  isFatal = !context,
): void {
  const { message, file, position } = toSourceError(thrown, context?.file);
  const error = serializeError(new RenderError(prefix + message, file, position, thrown));
  send({ type: 'context-error', context: context?.id ?? 0, error, isFatal });
}

const host: JobHost = {
  send,

  runAs(context, work) {
    const outer = current;
    beat();
    enter(context);
    const result = work();
    enter(outer);
    return result;
  },

  async waitForTimers(maxMs, context) {
    await nextTurn();
    if (context && !contextsWithTimers.has(context.id)) return;
    const isBusy = (): boolean =>
      process.getActiveResourcesInfo().some((kind) => PENDING_WORK.test(kind));
    for (let waited = 0; waited < maxMs && isBusy(); waited += TIMER_POLL_MS)
      await delay(TIMER_POLL_MS, undefined, { ref: false });
  },
};

/** The parent may have been killed, and a loop here never sees `disconnect`. So a thread looks too. */
function exitWithParent(): void {
  const parentPid = Number(process.argv.pop());
  const group = process.platform === 'win32' ? process.pid : -process.pid;
  process.on('disconnect', () => process.kill(group, 'SIGKILL'));
  const watchdog = `setInterval(() => process.ppid === ${parentPid} || process.kill(${group}, 'SIGKILL'), 100)`;
  new Worker(watchdog, { eval: true, execArgv: [], env: {} }).unref();
}

/** Each piece of work gets its own clock and random numbers, so the order of jobs does not matter. */
function frozenHost(): JobHost {
  const real = { now: Date.now, random: Math.random };
  const storage = new AsyncLocalStorage<typeof real>();
  Math.random = () => (storage.getStore() ?? real).random();
  replaceDate(() => (storage.getStore() ?? real).now());
  return {
    ...host,
    runAs(context, work) {
      // The end of a path is the same in every checkout.
      const seed = context.file?.split(path.sep).slice(-2).join() ?? '';
      const frozen = { now: frozenClock(), random: seededRandom(seed) };
      return host.runAs(context, () => storage.run(frozen, work));
    },
  };
}

function start({ options, loadedPantries, ...setup }: ChildSetup): void {
  const pantries = options.config.pantries!;
  for (const name of loadedPantries) pantries[name] = new Pantry(pantries[name] as Pantry);
  const settings = toSettings(options.config);
  const jobHost = options.isFrozen ? frozenHost() : host;
  const runJob = startJobs({ ...setup, options: { ...options, settings } }, jobHost);
  process.on('message', (requests: JobRequest[]) => requests.forEach(runJob));
}

exitWithParent();
// A `console.log` to a closed pipe is not the pantry's error.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
setInterval(beat, HEARTBEAT_MS).unref();
// `AsyncLocalStorage` would know the context too, but the parent needs it before a loop starts.
createHook({
  init(_id, type, _trigger, resource: AsyncResource) {
    resource[CONTEXT] = current;
    if (type === 'Timeout' && current) contextsWithTimers.add(current.id);
  },
  before: () => enter((executionAsyncResource() as AsyncResource)[CONTEXT]),
}).enable();
process
  .on('uncaughtException', (error) => report(current, error, 'Nothing caught this error: '))
  .on('unhandledRejection', (error, promise) =>
    report((promise as AsyncResource)[CONTEXT], error, 'Nothing handled this rejection: '),
  )
  .on('exit', (code) => report(current, new Error(`It calls process.exit(${code})`), '', true))
  .once('message', start);
