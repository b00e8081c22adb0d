import type { Comment, Node } from '@babel/types';
import { isTypeScript } from '../../core/model/languages';
import { dottedName, isAmdCall, mentionsAt, TELLING_WORDS } from './imports';
import { isDeclarationFile, parseScript } from './parser';
import { nodesAround } from './walk';
import { positionFinder, withLineFeeds } from '../reference';
import type { ComputedName, Glob, Reference, Scan, Span } from '../reference';

const AMD_BUILT_INS = new Set(['require', 'exports', 'module']);

export interface JavaScriptScan extends Scan {
  /** UMD counts as `commonjs`, since it runs as that. */
  format: 'amd' | 'commonjs' | 'module';
}

/** @param file Its extension tells whether the source is TypeScript. */
export function scanJavaScript(source: string, file = ''): JavaScriptScan {
  const text = withLineFeeds(source);
  const { program, comments } = parseScript(text, file);
  const paths = nodesAround(TELLING_WORDS, text, program);
  const mentions = paths
    .flatMap(mentionsAt)
    .filter(({ name }) => name)
    .sort((a, b) => a.name!.start! - b.name!.start!);

  const positionAt = positionFinder(text);
  const references = isTypeScript(file) ? referencePaths(comments ?? [], text) : [];
  const computed: ComputedName[] = [];
  const requestsOf = (isListed: boolean): Set<string | undefined> =>
    new Set(
      mentions.filter((it) => !!it.isListed === isListed).map(({ name }) => fixedPartsOf(name!)[0]),
    );
  const listed = requestsOf(true);
  const unlisted = listed.size > 0 ? requestsOf(false) : undefined;
  const format = formatOf(paths.map(({ node }) => node));
  for (const mention of mentions) {
    const { name, isListed, glob, hasFallback, isRequire, isUnloaded, isText } = mention;
    const { start, end, type } = name as Node & { start: number; end: number };
    const kind = mention.kind === 'module' && isDeclarationFile(file) ? 'type' : mention.kind;
    const { line, column } = positionAt(start);
    const parts = fixedPartsOf(name!);
    const [request = ''] = parts;
    if (glob || parts.length > 1 || type === 'BinaryExpression') {
      const prefix = glob ? request.replace(/[*?[{].*/s, '') : request;
      computed.push({ kind, prefix, glob: glob ?? globOf(parts), line, column });
    } else if (!(isListed && AMD_BUILT_INS.has(request))) {
      const isRepeat = !isListed && listed.has(request);
      // A UMD script runs as CommonJS, so it does without what only its AMD branch asks for.
      const isAmdOnly = isListed && format === 'commonjs' && !unlisted?.has(request);
      const span: Span = [start + 1, end - 1];
      references.push({
        request,
        kind,
        line,
        column,
        span,
        hasFallback: isAmdOnly || hasFallback,
        isRequire,
        isUnloaded,
        isText,
        isRepeat,
      });
    }
  }
  return { format, references, computed };
}

function formatOf(nodes: Node[]): JavaScriptScan['format'] {
  if (nodes.some(({ type }) => /^(Import|Export\w+)Declaration$/.test(type))) return 'module';
  const testsForCommonJs = (node: Node): boolean =>
    node.type === 'UnaryExpression' &&
    node.operator === 'typeof' &&
    /^(module|exports)$/.test(dottedName(node.argument) ?? '');
  return nodes.some(isAmdCall) && !nodes.some(testsForCommonJs) ? 'amd' : 'commonjs';
}

/** The text before, between and after what an expression computes. One part, if it is fixed. */
function fixedPartsOf(expression: Node): string[] {
  const parts = [''];
  const pending = [expression];
  for (let node; (node = pending.pop());) {
    if (node.type === 'BinaryExpression' && node.operator === '+') {
      pending.push(node.right, node.left);
      continue;
    }
    const [first, ...rest] =
      node.type === 'StringLiteral'
        ? [node.value]
        : node.type === 'TemplateLiteral'
          ? node.quasis.map(({ value }) => value.cooked ?? '')
          : ['', ''];
    parts.push(parts.pop()! + first!, ...rest);
  }
  return parts;
}

/** As esbuild reads it: what is computed may cross folders only where it starts a name. */
function globOf(parts: string[]): Glob | undefined {
  if (!/^\.\.?\//.test(parts[0]!)) return undefined;
  const pattern = parts
    .filter((part, index) => part !== '' || index === parts.length - 1)
    .map((part) => part.replace(/[*?[\]{}()!\\]/g, '\\$&'))
    .reduce((glob, part) => glob + (glob.endsWith('/') ? '**/*' : '*') + part);
  return { pattern, excluded: [] };
}

/** `/// <reference path="./globals.d.ts" />` */
function referencePaths(comments: Comment[], text: string): Reference[] {
  const positionAt = positionFinder(text);
  return comments.flatMap(({ type, value, start }) => {
    const [, before, request] = /^(\/\s*<reference\s+path\s*=\s*["'])([^"']+)/.exec(value) ?? [];
    if (type !== 'CommentLine' || !before || !request) return [];
    const offset = start! + '//'.length + before.length;
    return {
      request,
      kind: 'url',
      ...positionAt(offset - 1),
      span: [offset, offset + request.length],
    };
  });
}
