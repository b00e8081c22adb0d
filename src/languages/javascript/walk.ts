// A walk of a script's tree, with just enough scope analysis to tell whether `require` is shadowed.

import type { Function as FunctionNode, Node, VariableDeclarator } from '@babel/types';

/** The module loader's globals. */
const LOADER_NAMES = ['require', 'define'];

/** A node and its ancestors. */
export interface NodePath<Kind extends Node = Node> {
  node: Kind;
  parent?: NodePath;
  /** Those of `LOADER_NAMES` that this node's scope shadows. */
  binds?: string[];
}

/**
 * The nodes that contain a match of `words`, parents first. Most of a script has none, and is skipped.
 * It does not recurse, so a deep tree cannot overflow the stack.
 */
export function nodesAround(words: RegExp, text: string, root: Node): NodePath[] {
  const offsets: number[] = [];
  for (let match; (match = words.exec(text));) offsets.push(match.index);
  const paths: NodePath[] = offsets.length > 0 ? [{ node: root }] : [];
  for (const parent of paths) {
    recordBindings(parent);
    const consider = (child: unknown): void => {
      if (isNode(child) && containsAny(child, offsets)) paths.push({ node: child, parent });
    };
    for (const value of Object.values(parent.node)) {
      if (Array.isArray(value)) value.forEach(consider);
      else consider(value);
    }
  }
  return paths;
}

function isNode(value: unknown): value is Node {
  return typeof (value as Partial<Node> | null | undefined)?.type === 'string';
}

function containsAny({ start, end }: Node, sortedOffsets: number[]): boolean {
  let [low, high] = [0, sortedOffsets.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sortedOffsets[middle]! < start!) low = middle + 1;
    else high = middle;
  }
  return low < sortedOffsets.length && sortedOffsets[low]! < end!;
}

export function isFunction(node: Node): node is FunctionNode {
  return 'params' in node && 'body' in node;
}

/** `path` or the nearest node above it that passes `test`. */
export function closest(
  path: NodePath | undefined,
  test: (path: NodePath) => boolean | undefined,
): NodePath | undefined {
  while (path && !test(path)) path = path.parent;
  return path;
}

/** The scope that shadows `name` at `path`. */
export function scopeDefining(name: string, path: NodePath): NodePath | undefined {
  return closest(path, ({ binds }) => binds?.includes(name));
}

function recordBindings(path: NodePath): void {
  const { node, parent } = path;
  if (isFunction(node)) {
    for (const parameter of node.params) bind(parameter, path);
    if (node.type === 'FunctionExpression') bind(node.id, path);
    if (node.type === 'FunctionDeclaration') bind(node.id, closest(parent, isBlock));
  } else if (node.type === 'VariableDeclaration' && !node.declare) {
    const scope = closest(parent, node.kind === 'var' ? isTopOfFunction : isBlock);
    for (const each of node.declarations) if (!makesRealRequire(each)) bind(each.id, scope);
  } else if (node.type === 'CatchClause') {
    bind(node.param, path);
  } else if (node.type === 'ImportDeclaration') {
    for (const { local } of node.specifiers) bind(local, parent);
  }
}

function isTopOfFunction({ node, parent }: NodePath): boolean {
  return !parent || isFunction(node);
}

function isBlock({ node }: NodePath): boolean {
  return /^(Program|For|Switch(?!Case))|Block/.test(node.type);
}

/** `const require = createRequire(import.meta.url)` */
function makesRealRequire({ init }: VariableDeclarator): boolean {
  const callee = init?.type === 'CallExpression' ? init.callee : undefined;
  const name = callee?.type === 'MemberExpression' ? callee.property : callee;
  return name?.type === 'Identifier' && name.name === 'createRequire';
}

function bind(pattern: Node | null | undefined, scope: NodePath | undefined): void {
  switch (pattern?.type) {
    case 'Identifier':
      if (scope && LOADER_NAMES.includes(pattern.name)) (scope.binds ??= []).push(pattern.name);
      return;
    case 'ObjectPattern':
      return pattern.properties.forEach((each) => bind(each, scope));
    case 'ArrayPattern':
      return pattern.elements.forEach((each) => bind(each, scope));
    case 'ObjectProperty':
      return bind(pattern.value, scope);
    case 'AssignmentPattern':
      return bind(pattern.left, scope);
    case 'RestElement':
      return bind(pattern.argument, scope);
    case 'TSParameterProperty':
      return bind(pattern.parameter, scope);
  }
}
