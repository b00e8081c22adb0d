import type { Comment, Node } from '@babel/types';
import { isTypeScript } from '../../core/model/languages';
import {
  positionFinder,
  withLineFeeds,
  type ComputedReference,
  type Glob,
  type Reference,
  type Scan,
  type Span,
} from '../reference';
import { dottedName, IMPORT_KEYWORDS, importsAt, isAmdCall } from './imports';
import { isDeclarationFile, parseScript } from './parser';
import { nodesAround } from './walk';

const AMD_BUILT_INS = new Set(['require', 'exports', 'module']);

export interface JavaScriptScan extends Scan {
  /** UMD counts as `commonjs`, since it runs as that. */
  format: 'amd' | 'commonjs' | 'module';
}

/** @param file Its extension tells whether the source is TypeScript. */
export function scanJavaScript(source: string, file = ''): JavaScriptScan {
  const text = withLineFeeds(source);
  const { program, comments } = parseScript(text, file);
  const paths = nodesAround(IMPORT_KEYWORDS, text, program);
  const imports = paths
    .flatMap(importsAt)
    .filter(({ name }) => name)
    .sort((a, b) => a.name!.start! - b.name!.start!);

  const positionAt = positionFinder(text);
  const references = isTypeScript(file) ? referencePaths(comments ?? [], text) : [];
  const computed: ComputedReference[] = [];
  const specifiersOf = (isListed: boolean): Set<string | undefined> =>
    new Set(
      imports.filter((it) => !!it.isListed === isListed).map(({ name }) => fixedPartsOf(name!)[0]),
    );
  const listed = specifiersOf(true);
  const unlisted = listed.size > 0 ? specifiersOf(false) : undefined;
  const format = formatOf(paths.map(({ node }) => node));
  for (const found of imports) {
    const { name, isListed, glob, hasFallback, isRequire, isResolveOnly, isData } = found;
    const { start, end, type } = name as Node & { start: number; end: number };
    const kind = found.kind === 'module' && isDeclarationFile(file) ? 'type' : found.kind;
    const { line, column } = positionAt(start);
    const parts = fixedPartsOf(name!);
    const [specifier = ''] = parts;
    if (glob || parts.length > 1 || type === 'BinaryExpression') {
      const prefix = glob ? specifier.replace(/[*?[{].*/s, '') : specifier;
      computed.push({ kind, prefix, glob: glob ?? globOf(parts), line, column });
    } else if (!(isListed && AMD_BUILT_INS.has(specifier))) {
      const isRepeat = !isListed && listed.has(specifier);
      // A UMD script runs as CommonJS, so a dependency of its AMD branch alone is optional.
      const isAmdOnly = isListed && format === 'commonjs' && !unlisted?.has(specifier);
      const span: Span = [start + 1, end - 1];
      references.push({
        specifier,
        kind,
        line,
        column,
        span,
        hasFallback: isAmdOnly || hasFallback,
        isRequire,
        isResolveOnly,
        isData,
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

/** As in esbuild, a computed part may span folders only if it follows a slash: https://esbuild.github.io/api/#glob */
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
    const [, before, specifier] = /^(\/\s*<reference\s+path\s*=\s*["'])([^"']+)/.exec(value) ?? [];
    if (type !== 'CommentLine' || !before || !specifier) return [];
    const offset = start! + '//'.length + before.length;
    return {
      specifier,
      kind: 'url',
      ...positionAt(offset - 1),
      span: [offset, offset + specifier.length],
    };
  });
}
