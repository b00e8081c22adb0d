// Finds the variables that a Nunjucks template and its macros read, and the names that it passes.

import {
  emptyDataFlow,
  emptyScope,
  type DataFlow,
  type NamedArgument,
  type Read,
  type Scope,
} from '../data-flow';
import { isString, split, splitAtCommas, stringOf } from '../jinja/scan';
import type { Tag, Token } from '../jinja/tags';
import { positionFinder, type Position } from '../reference';
import { RENDER_HELPER, RENDER_OPTIONS } from '../render-call';
import { dialect } from './dialect';

/** The body of the template, or of a macro, a loop or a call block. */
interface Frame {
  scope: Scope;
  /** Loop variables, and the parameters of a call block. */
  locals: string[];
  /** What `set` has assigned so far. It may have been in a branch that did not run. */
  assigned: string[];
}

const KEYWORDS = new Set(
  'and else false if in is none None not null or true True False undefined'.split(' '),
);
const TAGS_WITH_EXPRESSION = new Set(['', 'if', 'ifAsync', 'elif', 'elseif', 'switch', 'case']);
const LOOP_TAGS = new Set(['for', 'asyncEach', 'asyncAll']);
const FRAME_END_TAGS = new Set(['endfor', 'endeach', 'endall', 'endmacro', 'endcall']);

export function dataFlowOf(text: string): DataFlow {
  const reader = new Reader(emptyDataFlow(text), positionFinder(text));
  for (const tag of dialect.reader.tagsIn(text)) reader.tag(tag);
  const { flow } = reader;
  const macros = [...flow.macros, ...flow.imports].map(({ name }) => name);
  for (const read of flow.main.reads) read.isGuess ||= macros.includes(read.path[0]!);
  return flow;
}

class Reader {
  readonly #frames: Frame[];
  #position!: Position;

  constructor(
    readonly flow: DataFlow,
    private readonly positionAt: (offset: number) => Position,
  ) {
    this.#frames = [{ scope: flow.main, locals: [], assigned: [] }];
  }

  get #frame(): Frame {
    return this.#frames.at(-1)!;
  }

  tag(tag: Tag): void {
    const { name } = tag;
    const tokens = dialect.reader.tokensOf(tag).slice(name ? 1 : 0);
    this.#position = this.positionAt(tag.start);
    if (TAGS_WITH_EXPRESSION.has(name)) this.#expression(tokens);
    else if (LOOP_TAGS.has(name)) this.#loop(tokens);
    else if (FRAME_END_TAGS.has(name)) this.#frames.pop();
    else if (name === 'set') this.#set(tokens);
    else if (name === 'macro') this.#macro(tokens);
    else if (name === 'call') this.#callBlock(tokens);
    else if (name === 'filter') this.#expression(tokens.slice(1));
    else if (dialect.reader.syntax.includeTags.includes(name)) this.#include(name, tokens);
    else if (!/^(end|(block|else|default)$)/.test(name)) {
      this.#frame.scope.isSeenByCode = true;
      this.#expression(tokens);
    }
  }

  #loop(tokens: Token[]): void {
    const end = tokens.findIndex(({ text }) => text === 'in');
    this.#expression(tokens.slice(end + 1));
    this.#enter(['loop', ...namesIn(tokens.slice(0, end))]);
  }

  #set(tokens: Token[]): void {
    const end = tokens.findIndex(({ text }) => text === '=');
    const value = end === -1 ? [] : tokens.slice(end + 1);
    this.#expression(value);
    // In `set params = params or {}`, it still holds the caller's data.
    const isKept = (name: string): boolean => value[0]?.text === name && value[1]?.text !== '.';
    const names = namesIn(end === -1 ? tokens : tokens.slice(0, end));
    this.#frame.assigned.push(...names.filter((name) => !isKept(name)));
  }

  #macro([name, , ...rest]: Token[]): void {
    const declared = itemsOf(rest);
    const parameters = declared.map(([first]) => first!.text);
    const scope = { ...emptyScope(), name: name?.text ?? '', parameters };
    this.flow.macros.push(scope);
    const assigned = this.#frames[0]!.assigned.filter((each) => !parameters.includes(each));
    this.#frames.push({ scope, locals: [], assigned });
    for (const tokens of declared) this.#expression(tokens.slice(2));
  }

  /** It may declare parameters, as in `call(item) list(items)`. */
  #callBlock(tokens: Token[]): void {
    const end = tokens[0]?.text === '(' ? tokens.findIndex(({ text }) => text === ')') + 1 : 0;
    this.#expression(tokens.slice(end));
    this.#enter(namesIn(tokens.slice(0, end)));
  }

  #enter(names: string[]): void {
    const { scope, locals, assigned } = this.#frame;
    this.#frames.push({ scope, locals: [...locals, ...names], assigned: [...assigned] });
  }

  #include(tag: string, tokens: Token[]): void {
    const { scope, locals, assigned } = this.#frame;
    const position = this.#position;
    const [template, ...rest] = split(tokens, ({ text }) =>
      /^(import|as|ignore|with|without)$/.test(text),
    );
    this.#expression(template!.tokens);
    if (tag === 'extends') this.flow.layouts.push(position);
    if (tag === 'include' || tag === 'extends')
      return void scope.includes.push({ ...position, shadowed: [...locals, ...assigned] });

    if (rest.some(({ after }) => after === 'with'))
      scope.includes.push({ ...position, shadowed: [], isGuess: true });
    const clause = tokens.slice(template!.tokens.length + 1);
    for (const item of itemsOf(split(clause, ({ text }) => /^with(out)?$/.test(text))[0]!.tokens)) {
      const macro = tag === 'from' ? item[0]!.text : undefined;
      this.flow.imports.push({ ...position, name: item.at(-1)!.text, macro });
    }
  }

  #expression(tokens: Token[]): void {
    const passed = new Map<Token, Read['passedTo']>();
    const textAt = (index: number): string => tokens[index]?.text ?? '';
    for (const [index, token] of tokens.entries()) {
      if (!isVariable(tokens, index)) continue;
      const { text: name } = token;
      const [next, member, after] = [textAt(index + 1), tokens[index + 2], textAt(index + 3)];
      if (next === '(') {
        this.#call(name, itemsOf(tokens.slice(index + 2)), passed);
      } else if (next === '.' && after === '(') {
        // A macro of a namespace, or a method, which may use all of its object.
        this.#call(`${name}.${member!.text}`, itemsOf(tokens.slice(index + 4)), passed);
        this.#read({ path: [name] });
      } else if (member && (next === '.' || (next === '[' && isString(member) && after === ']'))) {
        this.#read({ path: [name, keyOf(member)] });
      } else {
        this.#read({ path: [name], passedTo: passed.get(token) });
      }
    }
  }

  #read(read: Read): void {
    const { scope, locals, assigned } = this.#frame;
    const name = read.path[0]!;
    if (name === 'caller') scope.block = 'optional';
    else if (!locals.includes(name))
      scope.reads.push({ ...read, isGuess: assigned.includes(name) });
  }

  /** @param passed Gets each argument that is a variable and nothing more. */
  #call(callee: string, args: Token[][], passed: Map<Token, Read['passedTo']>): void {
    // The data may hold a function, but it is more likely a macro or a global.
    if (callee === 'caller') this.#frame.scope.block ??= 'required';
    else this.#frame.scope.reads.push({ path: [callee], isGuess: true });

    const named = args.filter(isNamed).map(([name]) => this.#argumentAt(name!));
    const objects = args.flatMap((tokens, index) => {
      const [parameter, value] = isNamed(tokens)
        ? [tokens[0]!.text, tokens.slice(2)]
        : [index, tokens];
      if (value.length === 1) passed.set(value[0]!, { macro: callee, parameter });
      const keys = keysOf(value).map((key) => this.#argumentAt(key));
      return keys.length > 0 ? { parameter, keys } : [];
    });
    if (named.length + objects.length === 0) return;
    const call = { ...this.#position, callee, isMacro: true, named, objects };
    const [name, ...rest] = args[0] ?? [];
    if (callee !== RENDER_HELPER) return void this.flow.calls.push(call);
    if (!name || !isString(name) || rest.length > 0) return;

    const isData = ({ name }: NamedArgument): boolean => !RENDER_OPTIONS.includes(name);
    const data = objects.flatMap(({ parameter, keys }) =>
      parameter === 1 ? keys : parameter === 2 ? keys.filter(isData) : [],
    );
    const ofRender = { callee: stringOf(name), isMacro: false, objects: [] };
    this.flow.calls.push({ ...call, ...ofRender, named: [...data, ...named.filter(isData)] });
  }

  #argumentAt(token: Token): NamedArgument {
    return { name: keyOf(token), ...this.positionAt(token.start) };
  }
}

function isName({ text }: Token): boolean {
  return /^[\p{L}_$]/u.test(text) && !KEYWORDS.has(text);
}

function namesIn(tokens: Token[]): string[] {
  return tokens.filter(isName).map(({ text }) => text);
}

/** False for a member, a filter, a test, the key of an object and the name of an argument. */
function isVariable(tokens: Token[], index: number): boolean {
  const before = tokens[index - 1]?.text ?? '';
  if (!isName(tokens[index]!) || ['.', '|', 'is'].includes(before)) return false;
  if (before === 'not') return tokens[index - 2]?.text !== 'is';
  const isKey = ['{', ','].includes(before) && tokens[index + 1]?.text === ':';
  return !isKey && !isNamed(tokens.slice(index, index + 3));
}

function isNamed([, second, third]: Token[]): boolean {
  return second?.text === '=' && third?.text !== '=';
}

/** An empty list has none, and a trailing comma adds none. */
function itemsOf(tokens: Token[]): Token[][] {
  return splitAtCommas(tokens).filter(({ length }) => length > 0);
}

/** The keys of an expression that is one object literal. */
function keysOf([first, ...rest]: Token[]): Token[] {
  const isLiteral =
    first?.text === '{' && split(rest, () => false)[0]!.tokens.length === rest.length - 1;
  return isLiteral
    ? itemsOf(rest).flatMap(([key, colon]) => (colon?.text === ':' ? key! : []))
    : [];
}

function keyOf(token: Token): string {
  return isString(token) ? stringOf(token) : token.text;
}
