// Functions cannot be sent to a worker, and a helper needs the very objects that a template has.
// So what cannot be copied stays where it is, and the other thread gets a proxy that asks for it.

import { types } from 'node:util';
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';

export interface BridgeEnd {
  port: MessagePort;
  /** Each rises with a message: a thread that waits cannot hear of one from its event loop. */
  inbox: Int32Array;
  outbox: Int32Array;
}

type Shape = 'object' | 'array' | 'function';

export type Wire =
  | { copy: unknown }
  | { builtIn: number }
  | { symbol: string }
  | { mine: number; shape: Shape }
  | { yours: number };

type Message =
  | { call: number; operation: keyof typeof OPERATIONS; values: Wire[] }
  | { reply: number; value: Wire; isThrown: boolean }
  | { release: number; times: number };

type Callable = (...args: unknown[]) => unknown;

/** Each thread has its own of these, and `instanceof` has to see them as one. */
const BUILT_INS: unknown[] = [
  ...[Object, Array, Function, Map, Set, Promise, Error, TypeError, URL, Buffer].flatMap(
    (each): unknown[] => [each, each.prototype],
  ),
  ...Object.getOwnPropertyNames(Symbol)
    .map((name): unknown => Reflect.get(Symbol, name))
    .filter((each) => typeof each === 'symbol'),
];

const OPERATIONS = {
  get: Reflect.get,
  set: Reflect.set,
  has: Reflect.has,
  deleteProperty: Reflect.deleteProperty,
  getPrototypeOf: Reflect.getPrototypeOf,
  keys: (target: object) => JSON.stringify(Object.getOwnPropertyNames(target)),
  isEnumerable: (target: object, key: string) =>
    Reflect.getOwnPropertyDescriptor(target, key)?.enumerable,
  apply: (target: Callable, self: unknown, ...args: unknown[]) => target.apply(self, args),
  construct: (target: Callable, ...args: unknown[]): unknown => Reflect.construct(target, args),
  applyAndWait: (target: Callable, ...args: unknown[]) => target(...args),
};

export function createBridgeEnds(): [BridgeEnd, BridgeEnd] {
  const { port1, port2 } = new MessageChannel();
  const [inbox, outbox] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4))) as [
    Int32Array,
    Int32Array,
  ];
  return [
    { port: port1, inbox, outbox },
    { port: port2, inbox: outbox, outbox: inbox },
  ];
}

export class Bridge {
  readonly #lent = new Map<number, { value: object; times: number }>();
  readonly #lentIds = new WeakMap<object, number>();
  readonly #borrowed = new Map<number, { proxy: WeakRef<object>; loan: Loan }>();
  readonly #borrowedIds = new WeakMap<object, number>();
  readonly #returns = new FinalizationRegistry<Loan>((loan) => {
    if (this.#borrowed.get(loan.release)?.loan === loan) this.#borrowed.delete(loan.release);
    this.#post(loan);
  });
  readonly #replies = new Map<number, { value: unknown; isThrown: boolean }>();
  #lastId = 0;
  #isClosed = false;

  /** `onSilence` is called when the other thread has not answered in `patienceMs`. */
  constructor(
    private readonly end: BridgeEnd,
    private readonly patienceMs = Infinity,
    private readonly onSilence = (): void => {},
  ) {
    end.port.on('message', (message: Message) => this.#receive(message)).unref();
  }

  lend(value: unknown): Wire {
    const builtIn = BUILT_INS.indexOf(value);
    if (builtIn !== -1) return { builtIn };
    if (typeof value === 'symbol') return { symbol: value.description ?? '' };
    if (Object(value) !== value || types.isDate(value) || types.isRegExp(value))
      return { copy: value };

    const object = value as object;
    const yours = this.#borrowedIds.get(object);
    if (yours) return { yours };
    const mine = this.#lentIds.get(object) ?? ++this.#lastId;
    this.#lentIds.set(object, mine);
    this.#lent.set(mine, { value: object, times: (this.#lent.get(mine)?.times ?? 0) + 1 });
    const shape = Array.isArray(value) ? 'array' : (typeof value as Shape);
    return { mine, shape };
  }

  borrow(wire: Wire): unknown {
    if ('copy' in wire) return wire.copy;
    if ('builtIn' in wire) return BUILT_INS[wire.builtIn];
    if ('symbol' in wire) return Symbol.for(wire.symbol);
    if ('yours' in wire) return this.#lent.get(wire.yours)!.value;

    const known = this.#borrowed.get(wire.mine);
    let proxy = known?.proxy.deref();
    if (proxy) return (known!.loan.times++, proxy);
    proxy = this.#proxyOf(wire.shape);
    const loan = { release: wire.mine, times: 1 };
    this.#borrowed.set(wire.mine, { proxy: new WeakRef(proxy), loan });
    this.#borrowedIds.set(proxy, wire.mine);
    this.#returns.register(proxy, loan);
    return proxy;
  }

  /** Calls a borrowed function. If that gives a promise, this thread sleeps until it settles. */
  callAndWait(borrowed: unknown, ...args: unknown[]): unknown {
    return this.#ask('applyAndWait', borrowed, ...args);
  }

  close(): void {
    this.#isClosed = true;
    this.end.port.close();
  }

  #proxyOf(shape: Shape): object {
    const ask = (operation: keyof typeof OPERATIONS, ...args: unknown[]): unknown =>
      this.#ask(operation, proxy, ...args);
    const get = (key: string | symbol): unknown => ask('get', key);
    const set = (key: string | symbol, value: unknown): boolean => !!ask('set', key, value);
    const standIn = { object: {}, array: [], function: function () {}.bind(null) }[shape];
    const proxy: object = new Proxy(standIn, {
      get: (_, key) => get(key),
      set: (_, key, value, receiver) =>
        receiver === proxy ? set(key, value) : Reflect.set({}, key, value, receiver),
      has: (_, key) => !!ask('has', key),
      deleteProperty: (_, key) => !!ask('deleteProperty', key),
      defineProperty: (_, key, { value }) => set(key, value),
      getPrototypeOf: () => ask('getPrototypeOf') as object | null,
      ownKeys: () => JSON.parse(ask('keys') as string) as string[],
      getOwnPropertyDescriptor(_, key) {
        if (shape === 'array' && key === 'length') return { value: get(key), writable: true };
        const enumerable = ask('isEnumerable', key) as boolean | undefined;
        if (enumerable === undefined) return undefined;
        return { enumerable, configurable: true, get: () => get(key), set: set.bind(null, key) };
      },
      apply: (_, self, args: unknown[]) => ask('apply', self, ...args),
      construct: (_, args: unknown[]) => ask('construct', ...args) as object,
    });
    return proxy;
  }

  /** While it waits, it answers the other thread: a block helper calls back into its template. */
  #ask(operation: keyof typeof OPERATIONS, ...values: unknown[]): unknown {
    const { port, inbox } = this.end;
    const call = ++this.#lastId;
    this.#post({ call, operation, values: values.map((value) => this.lend(value)) });
    while (!this.#replies.has(call)) {
      if (this.#isClosed) throw new Error('The preview that this value came from has ended.');
      const count = Atomics.load(inbox, 0);
      const received = receiveMessageOnPort(port);
      if (received) this.#receive(received.message as Message);
      else if (Atomics.wait(inbox, 0, count, this.patienceMs) === 'timed-out') this.onSilence();
    }
    const { value, isThrown } = this.#replies.get(call)!;
    this.#replies.delete(call);
    if (isThrown) throw value;
    return value;
  }

  #receive(message: Message): void {
    if ('reply' in message) {
      this.#replies.set(message.reply, { ...message, value: this.borrow(message.value) });
    } else if ('release' in message) {
      // It may have been lent again meanwhile.
      const entry = this.#lent.get(message.release)!;
      if ((entry.times -= message.times) === 0) this.#lent.delete(message.release);
    } else {
      const answer = (isThrown: boolean) => (value: unknown) =>
        this.#post({ reply: message.call, value: this.lend(value), isThrown });
      try {
        const values = message.values.map((wire) => this.borrow(wire));
        const result = (OPERATIONS[message.operation] as Callable)(...values);
        if (message.operation !== 'applyAndWait') answer(false)(result);
        else Promise.resolve(result).then(answer(false), answer(true));
      } catch (error) {
        answer(true)(error);
      }
    }
  }

  #post(message: Message): void {
    const { port, outbox } = this.end;
    port.postMessage(message);
    Atomics.add(outbox, 0, 1);
    Atomics.notify(outbox, 0);
  }
}

type Loan = Extract<Message, { release: number }>;
