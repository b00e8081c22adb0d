// The syntax by which a script refers to another file.

import type { CallExpression, ExportNamedDeclaration, ImportDeclaration, Node } from '@babel/types';
import type { Glob, Reference } from '../reference';
import { closest, isFunction, scopeDefining, type NodePath } from './walk';

/** Every form below contains one of these words. */
export const IMPORT_KEYWORDS = /\b(?:import|export|require|define|typeof|jest|vi)\b/g;

const TEST_DOUBLE =
  /^(jest|vi)\.((do|set|unstable_)?(un)?mock(Module)?|dontMock|(require|import)(Actual|Mock)|createMockFromModule)$/i;

/** An expression that names a file. */
export interface Import extends Pick<
  Reference,
  'kind' | 'hasFallback' | 'isRequire' | 'isResolveOnly' | 'isData'
> {
  name: Node | null | undefined;
  /** In the list of an AMD `define` or `require`. */
  isListed?: boolean;
  /** For `import.meta.glob`. */
  glob?: Glob;
}

export function importsAt(path: NodePath): Import[] {
  const { node } = path;
  switch (node.type) {
    case 'ImportDeclaration':
    case 'ExportNamedDeclaration':
      return [
        { name: node.source, kind: isTypeOnly(node) ? 'type' : 'module', isData: isText(node) },
      ];
    case 'ExportAllDeclaration':
      return [{ name: node.source, kind: node.exportKind === 'type' ? 'type' : 'module' }];
    case 'ImportExpression':
      return [{ name: node.source, kind: 'module', hasFallback: isRejectionHandled(path) }];
    case 'TSImportType':
      return [{ name: node.argument, kind: 'type' }];
    case 'TSImportEqualsDeclaration': {
      const { moduleReference: from, importKind } = node;
      const name = from.type === 'TSExternalModuleReference' ? from.expression : undefined;
      return [{ name, kind: importKind === 'type' ? 'type' : 'module', isRequire: true }];
    }
    case 'NewExpression': {
      const [name, base] = node.arguments;
      const isOwnUrl = dottedName(node.callee) === 'URL' && dottedName(base) === 'import.meta.url';
      return isOwnUrl ? [{ name, kind: 'url', isResolveOnly: !isWorker(path.parent!.node) }] : [];
    }
    case 'CallExpression':
      return importsInCall(node, path);
    default:
      return [];
  }
}

function isTypeOnly(node: ImportDeclaration | ExportNamedDeclaration): boolean {
  const isType = (each: Node): boolean =>
    ('importKind' in each && each.importKind === 'type') ||
    ('exportKind' in each && each.exportKind === 'type');
  return isType(node) || (node.specifiers.length > 0 && node.specifiers.every(isType));
}

function isText({ attributes }: ImportDeclaration | ExportNamedDeclaration): boolean | undefined {
  return attributes?.some(({ value }) => value.value === 'text' || value.value === 'bytes');
}

function isWorker(node: Node): boolean {
  return node.type === 'NewExpression' && /^(Shared)?Worker$/.test(dottedName(node.callee) ?? '');
}

function importsInCall(call: CallExpression, path: NodePath): Import[] {
  const callee = dottedName(call.callee) ?? '';
  const [name] = call.arguments;
  if (callee === 'import.meta.glob') return globsIn(call);
  if (callee === 'import.meta.resolve' || TEST_DOUBLE.test(callee)) {
    return [{ name, kind: 'module', isResolveOnly: true }];
  }
  if (!/^(define|require|require\.resolve)$/.test(callee)) return [];

  const owner = loaderOwner(callee === 'define' ? callee : 'require', path);
  if (owner === 'script') return [];
  const flags = {
    kind: 'module',
    isRequire: true,
    hasFallback: owner === 'unknown' || isInTry(path),
    isResolveOnly: callee === 'require.resolve',
  } as const;
  const list = amdListOf(call);
  if (list) return list.map((each) => ({ name: each, ...flags, isListed: true }));
  return callee === 'define' ? [] : [{ name, ...flags }];
}

function globsIn({ arguments: [list, options] }: CallExpression): Import[] {
  const names = (list?.type === 'ArrayExpression' ? list.elements : [list]).filter(
    (name) => name?.type === 'StringLiteral',
  );
  const excluded = names.flatMap(({ value }) => (value.startsWith('!') ? value.slice(1) : []));
  const isData =
    options?.type === 'ObjectExpression' &&
    options.properties.some(
      (each) => 'key' in each && /^(query|as)$/.test(dottedName(each.key) ?? ''),
    );
  return names
    .filter(({ value }) => value.startsWith('.'))
    .map((name) => ({ name, kind: 'module', glob: { pattern: name.value, excluded, isData } }));
}

/** Whose `require` or `define` is called. A local `define` may be a bundle's own, or a shim for the loader's. */
function loaderOwner(name: string, path: NodePath): 'loader' | 'script' | 'unknown' {
  const scope = scopeDefining(name, path);
  if (!scope) return 'loader';
  if (name === 'define') return 'unknown';
  // AMD passes the real `require` to a factory.
  const call = isFunction(scope.node) ? scope.parent : undefined;
  return call && isAmdCall(call.node) ? loaderOwner(dottedName(call.node.callee)!, call) : 'script';
}

export function isAmdCall(node: Node): node is CallExpression {
  if (node.type !== 'CallExpression') return false;
  const callee = dottedName(node.callee);
  return callee === 'define' || (callee === 'require' && amdListOf(node) !== undefined);
}

function amdListOf({ callee, arguments: args }: CallExpression): (Node | null)[] | undefined {
  const isDefine = dottedName(callee) === 'define';
  const list = args[isDefine && args.length > 2 ? 1 : 0];
  const isList = list?.type === 'ArrayExpression' && !(isDefine && args.length === 1);
  return isList ? list.elements : undefined;
}

function isInTry(path: NodePath): boolean {
  const nearest = closest(
    path,
    ({ node, parent }) =>
      isFunction(node) || (parent?.node.type === 'TryStatement' && parent.node.block === node),
  );
  return nearest !== undefined && !isFunction(nearest.node);
}

/** `await import()` in a `try`, `import().catch()`, or `import().then(use, handle)`. */
function isRejectionHandled(path: NodePath): boolean {
  const { parent } = path;
  if (parent?.node.type === 'AwaitExpression') return isInTry(parent);
  const call = parent?.parent;
  if (parent?.node.type !== 'MemberExpression' || call?.node.type !== 'CallExpression')
    return false;
  const method = dottedName(parent.node.property);
  return (
    method === 'catch' ||
    (method === 'then' && (call.node.arguments.length > 1 || isRejectionHandled(call)))
  );
}

/** `a`, `a.b` or `import.meta.b`. */
export function dottedName(node: Node | undefined): string | undefined {
  if (node?.type === 'Identifier') return node.name;
  if (node?.type !== 'MemberExpression' || node.computed) return undefined;
  const { object, property } = node;
  if (object.type === 'MetaProperty') return `${object.meta.name}.meta.${dottedName(property)}`;
  return object.type === 'Identifier' ? `${object.name}.${dottedName(property)}` : undefined;
}
