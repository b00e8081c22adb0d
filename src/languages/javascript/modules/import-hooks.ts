// Installs Node's module hooks for es-modules.ts. They handle only URLs that have its query.
// https://nodejs.org/api/module.html#customization-hooks

import type { default as Module, LoadHook, ResolveFnOutput, ResolveHook } from 'node:module';
import { pathToFileURL } from 'node:url';
import { MessageChannel, type MessagePort } from 'node:worker_threads';

interface Hooks {
  /** `found` is Node's own answer, if it has one. `undefined` leaves the outcome to Node. */
  resolve: (parentUrl: string, specifier: string, found: string | undefined) => string | undefined;
  /** The source text of an ES module. */
  load: (url: string) => string;
}

type Call = { [Name in keyof Hooks]: [Name, ...Parameters<Hooks[Name]>] }[keyof Hooks];

const isOurs = (url: string | undefined, query: string): url is string => !!url?.includes(query);

export function installHooks(nodeModule: typeof Module, hooks: Hooks, query: string): void {
  const { registerHooks } = nodeModule as unknown as { registerHooks?: (hooks: object) => void };
  if (registerHooks) registerHooks(inThreadHooks(hooks, query));
  else registerOffThread(nodeModule, hooks, query);
}

function inThreadHooks(hooks: Hooks, query: string): { resolve: ResolveHook; load: LoadHook } {
  return {
    resolve(specifier, { parentURL }, next) {
      if (isOurs(specifier, query)) return { url: specifier, shortCircuit: true };
      if (!isOurs(parentURL, query)) return next(specifier);
      let found: string | undefined;
      try {
        found = (next(specifier) as ResolveFnOutput).url;
      } catch {
        // If the scope cannot find it either, Node is asked again for its error.
      }
      const url = hooks.resolve(parentURL, specifier, found);
      return url ? { url, shortCircuit: true } : next(specifier);
    },
    load: (url, _context, next) =>
      isOurs(url, query)
        ? { format: 'module', source: hooks.load(url), shortCircuit: true }
        : next(url),
  };
}

/** Before Node 22.15, hooks run on a thread of their own. The exports below forward each call. */
function registerOffThread(nodeModule: typeof Module, hooks: Hooks, query: string): void {
  const { port1, port2 } = new MessageChannel();
  nodeModule.register(pathToFileURL(__filename), {
    data: { port: port2, query },
    transferList: [port2],
  });
  port1.on('message', ({ id, call: [name, ...args] }: { id: number; call: Call }) => {
    try {
      port1.postMessage({ id, value: Reflect.apply(hooks[name], hooks, args) as unknown });
    } catch (error) {
      port1.postMessage({ id, error: (error as Error).message });
    }
  });
  port1.unref();
}

let main: { port: MessagePort; query: string };
let lastId = 0;
const replies = new Map<number, (reply: { value?: string; error?: string }) => void>();

export function initialize(data: typeof main): void {
  main = data;
  main.port.on('message', (reply: { id: number }) => replies.get(reply.id)!(reply as object));
}

async function callMain(...call: Call): Promise<string | undefined> {
  const id = ++lastId;
  main.port.postMessage({ id, call });
  const { value, error } = await new Promise<{ value?: string; error?: string }>((done) =>
    replies.set(id, done),
  );
  replies.delete(id);
  if (error !== undefined) throw new Error(error);
  return value;
}

export const resolve: ResolveHook = async (specifier, { parentURL }, next) => {
  if (isOurs(specifier, main.query)) return { url: specifier, shortCircuit: true };
  if (!isOurs(parentURL, main.query)) return next(specifier);
  const own = Promise.resolve(next(specifier));
  const found = await own.catch(() => undefined);
  const url = await callMain('resolve', parentURL, specifier, found?.url);
  return url ? { url, shortCircuit: true } : own;
};

export const load: LoadHook = async (url, _context, next) =>
  isOurs(url, main.query)
    ? { format: 'module', source: await callMain('load', url), shortCircuit: true }
    : next(url);
