import { Parser, type AnyNode, type CallExpression, type Options, type Program } from 'acorn';
import jsx from 'acorn-jsx';
import { nestedTooDeeply, placeFinder, ScanError, withLineFeeds, type Scan } from './reference';

const JsxParser = Parser.extend(jsx());
const AMD_BUILT_INS = new Set(['require', 'exports', 'module']);

export interface JavaScriptScan extends Scan {
  /** UMD counts as `commonjs`, since it runs as that. */
  format: 'amd' | 'commonjs' | 'module';
}

type ParseError = SyntaxError & { pos: number };

interface Mention {
  request: string;
  offset: number;
  isAmd: boolean;
}

export function scanJavaScript(source: string): JavaScriptScan {
  const text = withLineFeeds(source);
  const mentions: Mention[] = [];
  const seen = { module: false, amd: false, commonJsTest: false };

  function mention(node: AnyNode | null | undefined, isAmd = false): void {
    const request = node && staticString(node);
    if (typeof request !== 'string' || (isAmd && AMD_BUILT_INS.has(request))) return;
    mentions.push({ request, offset: node!.start, isAmd });
  }

  function visitCall({ callee, arguments: args }: CallExpression): void {
    if (callee.type !== 'Identifier') return;
    const isDefine = callee.name === 'define';
    if (!isDefine && callee.name !== 'require') return;
    const list = args[isDefine && args.length > 2 ? 1 : 0];
    const isList = list?.type === 'ArrayExpression' && !(isDefine && args.length === 1);
    if (isList) for (const element of list.elements) mention(element, true);
    else if (!isDefine) mention(list);
    seen.amd ||= isDefine || isList;
  }

  forEachNode(parse(text), (node) => {
    switch (node.type) {
      case 'CallExpression':
        return visitCall(node);
      case 'ImportExpression':
        return mention(node.source);
      case 'ImportDeclaration':
      case 'ExportAllDeclaration':
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
        seen.module = true;
        return mention('source' in node ? node.source : undefined);
      case 'UnaryExpression':
        seen.commonJsTest ||=
          node.operator === 'typeof' &&
          node.argument.type === 'Identifier' &&
          /^(module|exports)$/.test(node.argument.name);
    }
  });

  // UMD names each dependency twice.
  const listed = new Set(mentions.filter(({ isAmd }) => isAmd).map(({ request }) => request));
  const placeAt = placeFinder(text);
  return {
    format: seen.module ? 'module' : seen.amd && !seen.commonJsTest ? 'amd' : 'commonjs',
    references: mentions
      .filter(({ request, isAmd }) => isAmd || !listed.has(request))
      .sort((a, b) => a.offset - b.offset)
      .map(({ request, offset }) => ({ request, ...placeAt(offset) })),
  };
}

function staticString(node: AnyNode): unknown {
  if (node.type === 'Literal') return node.value;
  const isPlainTemplate = node.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isPlainTemplate ? node.quasis[0]?.value.cooked : undefined;
}

/** As a module, else as a script. Where both fail, the one that got further was the right one. */
function parse(text: string): Program {
  const errors: ParseError[] = [];
  for (const sourceType of ['module', 'commonjs'] satisfies Options['sourceType'][]) {
    try {
      return JsxParser.parse(text, { ecmaVersion: 'latest', sourceType });
    } catch (error) {
      if (/\bstack (size|space)\b/.test((error as Error).message)) throw nestedTooDeeply();
      errors.push(error as ParseError);
    }
  }
  const { message, pos } = errors.sort((a, b) => b.pos - a.pos)[0]!;
  throw new ScanError(message.replace(/ \(\d+:\d+\)$/, ''), placeFinder(text)(pos));
}

/** Without recursion, and without knowing the kinds of node, so that JSX is walked too. */
function forEachNode(program: Program, visit: (node: AnyNode) => void): void {
  const stack: unknown[] = [program];
  while (stack.length > 0) {
    const value = stack.pop() as Record<string, unknown>;
    if (typeof value.type === 'string') visit(value as unknown as AnyNode);
    for (const child of Array.isArray(value) ? (value as unknown[]) : Object.values(value)) {
      if (typeof child === 'object' && child !== null) stack.push(child);
    }
  }
}
