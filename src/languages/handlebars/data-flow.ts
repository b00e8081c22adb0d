// Finds the names that a Handlebars template reads from its top-level context, and those that it passes.

import { emptyDataFlow, emptyScope, type Call, type DataFlow, type Scope } from '../data-flow';
import { RENDER_HELPER, RENDER_OPTIONS } from '../render-call';
import { parseTemplate, type Program, type TemplateNode } from './parser';
import { inlineNameOf, positionOf, STANDARD_HELPERS, withPlainLines } from './scan';

/** The value of `this` in a block. It is `undefined` if that is surely not the top-level context. */
type Context = { isGuess: boolean; shadowed: string[] } | undefined;

interface Frame {
  scope: Scope;
  /** The innermost first, so `../` is the second. */
  contexts: Context[];
  blockParams: readonly string[];
  inlinePartials: ReadonlyMap<string, Program>;
  /** In the block of a partial, an inline partial fills one of its slots. */
  isPartialBlock?: boolean;
}

const TOP: Context = { isGuess: false, shadowed: [] };
const MAYBE_TOP: Context = { isGuess: true, shadowed: [] };

/** Most custom block helpers are conditions, which keep the context. These probably are not. */
const LIKE_A_LOOP = /each|^for(?!m)|loop|repeat|times|^with/i;

export function dataFlowOf(source: string): DataFlow {
  const flow = emptyDataFlow(source);
  const frame = { scope: flow.main, contexts: [TOP], blockParams: [], inlinePartials: new Map() };
  new Reader(flow).program(parseTemplate(withPlainLines(source)), frame);
  return flow;
}

class Reader {
  /** A block may be read more than once, in different contexts. */
  readonly #calls = new Set<TemplateNode>();
  readonly #enteredInlinePartials = new Set<Program>();

  constructor(private readonly flow: DataFlow) {}

  program(program: Program | undefined, outer: Frame): void {
    if (!program) return;
    const { body, blockParams = [] } = program;
    const own = body.flatMap((node) => {
      const name = inlineNameOf(node);
      return name === undefined ? [] : [[name, node.program!] as const];
    });
    const frame = {
      ...outer,
      blockParams: [...outer.blockParams, ...blockParams],
      inlinePartials: new Map([...outer.inlinePartials, ...own]),
    };
    for (const node of body) {
      if (node.name) this.#partial(node, node.name, frame);
      else if (node.type === 'DecoratorBlock')
        this.program(node.program, frame.isPartialBlock ? frame : inside(frame, guessed(frame)));
      else if (node.path) this.#statement(node, frame);
    }
  }

  #statement(node: TemplateNode, frame: Frame): void {
    const { path, params = [], hash, program, inverse } = node;
    const helper = params.length > 0 || hash ? String(path!.original) : undefined;
    if (helper === undefined) this.#read(path!, frame);
    else this.#helperCall(node, frame);

    const mayLoop = helper === undefined || program?.blockParams || LIKE_A_LOOP.test(helper);
    if (helper === 'each' || helper === 'with') {
      const isSame = helper === 'with' && params[0] && partsOf(params[0])?.length === 0;
      this.program(program, inside(frame, isSame ? contextOf(params[0]!, frame) : undefined));
    } else {
      this.program(program, mayLoop ? inside(frame, guessed(frame)) : frame);
    }
    this.program(inverse, frame);
  }

  #helperCall(node: TemplateNode, frame: Frame): void {
    const { path, params = [] } = node;
    const [first, second] = params;
    const helper = String(path!.original);
    if (helper === 'lookup' && first && partsOf(first) && second?.type === 'StringLiteral')
      return this.#read(first, frame, String(second.original));
    if (helper === RENDER_HELPER && first?.type === 'StringLiteral') {
      const call = this.#addCall(node, first);
      if (call) call.named = call.named.filter(({ name }) => !RENDER_OPTIONS.includes(name));
    }
    // A helper gets the context as `this`, and the top-level one as `options.data.root`.
    if (!STANDARD_HELPERS.includes(helper)) frame.scope.isSeenByCode = true;
    this.#arguments(node, frame);
  }

  #arguments({ params = [], hash }: TemplateNode, frame: Frame): void {
    for (const each of [...params, ...(hash?.pairs ?? []).map(({ value }) => value)]) {
      if (each.type === 'SubExpression') this.#helperCall(each, frame);
      else if (partsOf(each)) this.#read(each, frame);
    }
  }

  #read(node: TemplateNode, frame: Frame, ...more: string[]): void {
    if (node.original === '@partial-block') frame.scope.block = 'optional';
    // `{{"first name"}}` is a path too.
    const path = [...(partsOf(node) ?? [String(node.original)]), ...more].slice(0, 1);
    const context = contextOf(node, frame);
    if (!context || context.shadowed.includes(path[0]!)) return;
    frame.scope.reads.push({ path, isGuess: context.isGuess });
  }

  #partial(node: TemplateNode, name: TemplateNode, frame: Frame): void {
    const { params: [argument] = [], hash, program } = node;
    this.#arguments(node, frame);
    if (name.type === 'SubExpression') this.#helperCall(name, frame);
    const passed = !argument
      ? frame.contexts[0]
      : partsOf(argument)?.length === 0
        ? contextOf(argument, frame)
        : undefined;
    const keys = hash?.pairs.map(({ key }) => key) ?? [];
    const context = passed && { ...passed, shadowed: [...passed.shadowed, ...keys] };
    const inner = {
      ...frame,
      contexts: [context, ...frame.contexts.slice(argument || hash ? 0 : 1)],
    };
    this.program(program, { ...inner, isPartialBlock: true });

    const inline = frame.inlinePartials.get(String(name.original));
    if (name.original === '@partial-block') {
      frame.scope.block ??= program ? 'optional' : 'required';
    } else if (!inline) {
      if (context)
        frame.scope.includes.push({ ...positionOf(node), ...context, hasBlock: !!program });
      const call = name.type === 'SubExpression' ? undefined : this.#addCall(node, name);
      if (!call || !program) return;
      call.block = emptyScope();
      this.program(program, { ...frame, scope: call.block, contexts: [TOP], isPartialBlock: true });
    } else if (context && !this.#enteredInlinePartials.has(inline)) {
      this.#enteredInlinePartials.add(inline);
      this.program(inline, inner);
    }
  }

  #addCall(node: TemplateNode, name: TemplateNode): Call | undefined {
    if (!node.hash || this.#calls.has(node)) return undefined;
    this.#calls.add(node);
    const named = node.hash.pairs.map((pair) => ({ name: pair.key, ...positionOf(pair) }));
    const callee = String(name.original);
    const call = { ...positionOf(node), callee, isMacro: false, named, objects: [] };
    this.flow.calls.push(call);
    return call;
  }
}

/** The segments of a path, after any `this`, `../` or `@root`. A literal has none. */
function partsOf({ parts, data }: TemplateNode): string[] | undefined {
  return data && parts?.[0] === 'root' ? parts.slice(1) : parts;
}

/** The context that a path starts from. */
function contextOf(node: TemplateNode, { contexts, blockParams }: Frame): Context {
  const { parts = [], depth = 0, data, original } = node;
  if (data) return parts[0] === 'root' ? TOP : undefined;
  if (blockParams.includes(parts[0]!) && !/^\.|^this\b/.test(String(original))) return undefined;
  // `../` skips a block only if that has changed the context, which for some is not known.
  const isUnsure = contexts.slice(0, depth).some((each) => each?.isGuess);
  return contexts[Math.min(depth, contexts.length - 1)] ?? (isUnsure ? MAYBE_TOP : undefined);
}

function guessed({ contexts: [context] }: Frame): Context {
  return { isGuess: true, shadowed: context?.shadowed ?? [] };
}

function inside(frame: Frame, context: Context): Frame {
  return { ...frame, contexts: [context, ...frame.contexts] };
}
