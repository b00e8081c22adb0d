// Works out the values in a module without running it. It knows literals, variables, local imports,
// `path.join`, and functions that only return a value. Everything else is `UNKNOWN`.

import path from 'node:path';
import type * as t from '@babel/types';
import isPlainObject from 'lodash/isPlainObject';
import memoize from 'lodash/memoize';
import once from 'lodash/once';
import { getOwn, setOwn } from '../../core/model/collections';
import { completions, hasExtension } from '../../core/model/languages';
import { childPath, isFile } from '../../fs/disk';
import { isDataFile, readData } from '../data';
import { readSource } from '../read-source';
import { withLineFeeds } from '../reference';
import { inFile } from '../source-error';
import { isRelative } from '../specifier';
import { parseScript } from './parser';
import { nodesAround } from './walk';

/** It may also be an item of an array, or both a key and a value of an object with an unknown spread. */
export const UNKNOWN = Symbol('unknown');

type Variables = ReadonlyMap<string, unknown>;
type Call = (...args: unknown[]) => unknown;
type Values = Record<string, unknown>;

const MUTATING_METHOD = /^(push|unshift|splice|pop|shift|sort|reverse)$/;

export class StaticModules {
  /** @throws {SourceError} If the file cannot be parsed. */
  readonly open = memoize((file: string) => inFile(file, () => new StaticModule(file, this)));

  /** @param cwd What `path.resolve` starts from. */
  constructor(readonly cwd: string) {}

  /** The content of a data file, a module's default export, or else all of its exports. */
  mainOf(file: string): unknown {
    if (isDataFile(file)) return inFile(file, () => readData(file));
    return this.open(file).main();
  }
}

export class StaticModule {
  readonly text: string;
  /** Every call and assignment, and the nodes around them, parents first. */
  readonly nodes: t.Node[];
  /** Scopes are ignored, so a name that is declared twice is unknown. */
  readonly #bindings = new Map<string, () => unknown>();
  readonly #exports = new Map<string, () => unknown>();
  readonly #isEsm: boolean;
  #commonJs: (() => unknown) | undefined;

  constructor(
    private readonly file: string,
    private readonly modules: StaticModules,
  ) {
    this.text = withLineFeeds(readSource(file));
    const { program } = parseScript(this.text, file);
    this.#isEsm = program.body.some(({ type }) => type.startsWith('Export'));
    this.nodes = nodesAround(/[=(]/g, this.text, program).map(({ node }) => node);
    for (const node of new Set([...program.body, ...this.nodes])) this.#declare(node);
    const statements = program.body.flatMap((each) =>
      'expression' in each ? each.expression : [],
    );
    for (const node of this.nodes.toSorted((a, b) => a.start! - b.start!))
      this.#applyChange(node, statements.includes(node as t.Expression));
  }

  main(): unknown {
    return this.#isEsm && this.#exports.has('default')
      ? this.#exports.get('default')!()
      : this.exports();
  }

  exports(): unknown {
    const whole = this.#commonJs ? this.#commonJs() : {};
    const named = Array.from(this.#exports, ([name, value]) => [name, value()] as const);
    return isPlainObject(whole) ? { ...(whole as Values), ...Object.fromEntries(named) } : whole;
  }

  evaluate(node: t.Node | null | undefined, locals: Variables = new Map()): unknown {
    const valueOf = (each: t.Node | null | undefined): unknown => this.evaluate(each, locals);
    switch (node?.type) {
      case 'StringLiteral':
      case 'NumericLiteral':
      case 'BooleanLiteral':
        return node.value;
      case 'NullLiteral':
        return null;
      case 'Identifier':
        return locals.has(node.name) ? locals.get(node.name) : this.#variable(node.name);
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
        return valueOf(node.expression);
      case 'TemplateLiteral':
        return node.quasis
          .flatMap(({ value }, at) => [
            value.cooked,
            ...node.expressions.slice(at, at + 1).map(valueOf),
          ])
          .reduce(plus);
      case 'BinaryExpression':
        return node.operator === '+' ? plus(valueOf(node.left), valueOf(node.right)) : UNKNOWN;
      case 'UnaryExpression':
        return node.operator === '-' && node.argument.type === 'NumericLiteral'
          ? -node.argument.value
          : UNKNOWN;
      case 'ArrayExpression':
        return node.elements.flatMap((each) =>
          each?.type === 'SpreadElement' ? valueOf(each.argument) : [valueOf(each)],
        );
      case 'ObjectExpression':
        return this.#object(node, locals);
      case 'MemberExpression':
        return memberOf(
          valueOf(node.object),
          node.computed ? valueOf(node.property) : keyOf(node.property),
        );
      case 'CallExpression': {
        const callee = valueOf(node.callee);
        return typeof callee === 'function'
          ? (callee as Call)(...node.arguments.map(valueOf))
          : UNKNOWN;
      }
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
      case 'FunctionDeclaration':
      case 'ObjectMethod':
        return this.#function(node, locals);
      default:
        return UNKNOWN;
    }
  }

  #object({ properties }: t.ObjectExpression, locals: Variables): Values {
    const object: Values = {};
    for (const each of properties) {
      if (each.type === 'SpreadElement') {
        const spread = this.evaluate(each.argument, locals);
        Object.assign(object, spread === UNKNOWN ? { [UNKNOWN]: UNKNOWN } : spread);
        continue;
      }
      const key = each.computed ? this.evaluate(each.key, locals) : keyOf(each.key);
      const value = this.evaluate(each.type === 'ObjectMethod' ? each : each.value, locals);
      setOwn(object, key as string, value);
    }
    return object;
  }

  #function({ params, body }: t.Function, outer: Variables): Call {
    const statements = body.type === 'BlockStatement' ? body.body : [];
    const rest = statements.filter(({ type }) => type !== 'VariableDeclaration');
    const result =
      rest.length === 1 && rest[0]!.type === 'ReturnStatement' ? rest[0].argument : body;
    return withoutRecursion((...args) => {
      const locals = new Map(outer);
      for (const [index, param] of params.entries()) {
        const [name, fallback] =
          param.type === 'AssignmentPattern' ? [param.left, param.right] : [param];
        const value = args[index] ?? (fallback && this.evaluate(fallback, locals));
        if (name.type === 'Identifier') locals.set(name.name, value);
      }
      return this.evaluate(result, locals);
    });
  }

  #variable(name: string): unknown {
    if (this.#bindings.has(name)) return this.#bindings.get(name)!();
    if (name === '__dirname') return path.dirname(this.file);
    if (name === 'require') return (specifier: unknown) => this.#import(specifier);
    return name === 'undefined' ? undefined : UNKNOWN;
  }

  #import(specifier: unknown, name?: string): unknown {
    if (typeof specifier !== 'string') return UNKNOWN;
    if (/^(node:)?path$/.test(specifier)) {
      const module = {
        join: pathFunction('join'),
        dirname: pathFunction('dirname'),
        resolve: pathFunction('resolve', this.modules.cwd),
      };
      return name && name !== 'default' ? memberOf(module, name) : module;
    }
    const base = path.resolve(this.file, '..', specifier);
    const file = [base, childPath(base, 'index')]
      .flatMap((each) => [...completions(each, 'javaScript'), `${each}.json`])
      .find((each) => (isDataFile(each) || hasExtension(each, 'javaScript')) && isFile(each));
    if (!isRelative(specifier) || !file) return UNKNOWN;
    if (name === 'default' || isDataFile(file)) return this.modules.mainOf(file);
    const exports = this.modules.open(file).exports();
    return name ? memberOf(exports, name) : exports;
  }

  /** A top-level `a.b = c` sets that property. After any other change, what it changes is unknown. */
  #applyChange(node: t.Node, isTopLevel: boolean): void {
    const [name = '', key, ...deeper] = keysOf(changedBy(node));
    const before = this.#bindings.get(name);
    if (!before) return;
    const isSet = isTopLevel && node.type === 'AssignmentExpression' && node.operator === '=';
    const after = (): unknown => {
      const object = before();
      if (key === undefined || !isPlainObject(object)) return UNKNOWN;
      const value = isSet && deeper.length === 0 ? this.evaluate(node.right) : UNKNOWN;
      return { ...(object as Values), [key]: value };
    };
    this.#bindings.set(name, withoutRecursion(once(after)));
  }

  #declare(node: t.Node): void {
    const lazy = (each: t.Node | null | undefined): (() => unknown) =>
      withoutRecursion(once(() => this.evaluate(each)));
    const bind = (name: string, value: () => unknown): void =>
      void this.#bindings.set(name, this.#bindings.has(name) ? () => UNKNOWN : value);

    if (node.type === 'VariableDeclarator') {
      const { id } = node;
      const value = lazy(node.init);
      if (id.type === 'Identifier') bind(id.name, value);
      for (const each of id.type === 'ObjectPattern' ? id.properties : []) {
        if (each.type === 'ObjectProperty' && each.value.type === 'Identifier')
          bind(each.value.name, () => memberOf(value(), keyOf(each.key)));
      }
    } else if (node.type === 'FunctionDeclaration' && node.id) {
      bind(node.id.name, lazy(node));
    } else if (node.type === 'ImportDeclaration') {
      for (const each of node.specifiers) {
        const name =
          'imported' in each
            ? keyOf(each.imported)
            : each.type === 'ImportDefaultSpecifier'
              ? 'default'
              : undefined;
        bind(each.local.name, withoutRecursion(once(() => this.#import(node.source.value, name))));
      }
    } else if (node.type === 'ExportDefaultDeclaration') {
      this.#exports.set('default', lazy(node.declaration));
    } else if (
      node.type === 'ExportNamedDeclaration' &&
      node.declaration?.type === 'VariableDeclaration'
    ) {
      for (const { id } of node.declaration.declarations)
        if (id.type === 'Identifier') this.#exports.set(id.name, lazy(id));
    } else if (node.type === 'AssignmentExpression') {
      const target = this.text.slice(node.left.start!, node.left.end!);
      const [isExport, name] = /^(?:module\.)?exports(?:\.(\w+))?$/.exec(target) ?? [];
      if (name) this.#exports.set(name, lazy(node.right));
      else if (isExport) this.#commonJs = lazy(node.right);
    }
  }
}

/** A copy that is plain data. `onUnknown` is called for each part that is left out. */
export function knownPartOf(value: unknown, onUnknown: () => void = () => {}): unknown {
  if (value === UNKNOWN || typeof value === 'function') return onUnknown();
  const known = (each: unknown): unknown => knownPartOf(each, onUnknown);
  if (Array.isArray(value)) return value.map(known).filter((each) => each !== undefined);
  if (!isPlainObject(value)) return value;
  if (UNKNOWN in (value as object)) onUnknown();
  const entries = Object.entries(value as Values).map(([key, each]) => [key, known(each)] as const);
  return Object.fromEntries(entries.filter(([, each]) => each !== undefined));
}

/** The name of a property that is not computed. */
export function keyOf(key: t.Node): string | undefined {
  if (key.type === 'Identifier') return key.name;
  return key.type === 'StringLiteral' || key.type === 'NumericLiteral'
    ? String(key.value)
    : undefined;
}

function memberOf(object: unknown, key: unknown): unknown {
  const isData = Array.isArray(object) || isPlainObject(object);
  if (!isData || !['string', 'number'].includes(typeof key)) return UNKNOWN;
  return getOwn(object as Values, key as string);
}

function plus(a: unknown, b: unknown): unknown {
  const areKnown = [a, b].every((each) => ['string', 'number'].includes(typeof each));
  return areKnown ? (a as string) + (b as string) : UNKNOWN;
}

function pathFunction(name: 'join' | 'resolve' | 'dirname', ...first: string[]): unknown {
  return (...parts: unknown[]) =>
    parts.every((each) => typeof each === 'string')
      ? (path[name] as Call)(...first, ...parts)
      : UNKNOWN;
}

function withoutRecursion(call: Call): Call {
  let isRunning = false;
  return (...args) => {
    if (isRunning) return UNKNOWN;
    isRunning = true;
    try {
      return call(...args);
    } finally {
      isRunning = false;
    }
  };
}

/** What an assignment or a call such as `list.push(item)` changes. */
function changedBy(node: t.Node): t.Node | undefined {
  if (node.type === 'AssignmentExpression') return node.left;
  const callee = node.type === 'CallExpression' ? node.callee : undefined;
  const isChange =
    callee?.type === 'MemberExpression' && MUTATING_METHOD.test(keyOf(callee.property) ?? '');
  return isChange ? callee.object : undefined;
}

/** `["a", "b", undefined]` for `a.b[c]`. */
function keysOf(node: t.Node | undefined): (string | undefined)[] {
  if (node?.type !== 'MemberExpression')
    return [node?.type === 'Identifier' ? node.name : undefined];
  return [...keysOf(node.object), node.computed ? undefined : keyOf(node.property)];
}
