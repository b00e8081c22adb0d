import { ASSET_HELPER } from '../../assets/asset-names';
import {
  withLineFeeds,
  type ComputedReference,
  type Position,
  type Reference,
  type ReferenceKind,
  type Scan,
  type Span,
} from '../reference';
import { RENDER_HELPER } from '../render-call';
import { parseTemplate, unmask, type Program, type TemplateNode } from './parser';

/** The helpers whose first argument is a reference. */
const HELPER_KINDS = new Map<unknown, ReferenceKind>([
  [ASSET_HELPER, 'asset'],
  [RENDER_HELPER, 'partial'],
]);

/** Handlebars' own helpers, and roux's. They use nothing but their arguments. */
export const STANDARD_HELPERS = [
  'each',
  'if',
  'log',
  'lookup',
  'unless',
  'with',
  ASSET_HELPER,
  RENDER_HELPER,
];

/** The parser miscounts columns after a line or paragraph separator. */
export function withPlainLines(source: string): string {
  return withLineFeeds(source).replace(/[\u2028\u2029]/g, ' ');
}

export function scanHandlebars(source: string): Scan {
  const text = withPlainLines(source);
  const root = parseTemplate(text);
  const offsetOf = offsetFinder(text);
  const hasHelpers = text.includes(ASSET_HELPER) || text.includes(RENDER_HELPER);
  const references: Reference[] = [];
  const computed: ComputedReference[] = [];
  const inlinePartials: string[] = [];

  const spanOf = ({ loc }: TemplateNode): Span =>
    withoutQuotes(text, [offsetOf(loc.start), offsetOf(loc.end)]);

  function visitPartial(node: TemplateNode, name: TemplateNode, inlines: readonly string[]): void {
    const position = positionOf(node);
    if (name.type === 'SubExpression') {
      computed.push({ kind: 'partial', prefix: prefixOf(name), ...position });
      return;
    }
    const specifier = unmask(String(name.original));
    if (specifier === '@partial-block' || inlines.includes(specifier)) return;
    const hasFallback = node.type === 'PartialBlockStatement';
    const closingSpan = hasFallback ? closingName(text, offsetOf(node.loc.end)) : undefined;
    references.push({
      specifier,
      kind: 'partial',
      ...position,
      span: spanOf(name),
      closingSpan,
      hasFallback,
      wrapsTemplate: hasFallback && root.body.every((each) => each === node || isBlank(each)),
      mayHaveArguments: !!node.hash,
    });
  }

  function visitCall(node: TemplateNode): void {
    const { path, params = [], hash } = node;
    const [name] = params;
    const kind = HELPER_KINDS.get(path?.original);
    if (kind && name?.type === 'StringLiteral') {
      const specifier = String(name.original);
      const isRender = kind === 'partial';
      references.push({
        specifier,
        kind,
        ...positionOf(node),
        span: spanOf(name),
        isRender,
        mayHaveArguments: !!hash,
      });
    } else if (kind && name) {
      computed.push({ kind, prefix: prefixOf(name), ...positionOf(node) });
    }
    params.forEach(visitCall);
    for (const { value } of hash?.pairs ?? []) visitCall(value);
  }

  function visit({ body }: Program, outerInlines: readonly string[]): void {
    const ownInlines = body.map(inlineNameOf).filter((name) => name !== undefined);
    const inlines = ownInlines.length > 0 ? [...outerInlines, ...ownInlines] : outerInlines;
    for (const name of ownInlines) inlinePartials.push(name);
    for (const statement of body) {
      if (statement.name) visitPartial(statement, statement.name, inlines);
      if (hasHelpers) visitCall(statement);
      if (statement.program) visit(statement.program, inlines);
      if (statement.inverse) visit(statement.inverse, inlines);
    }
  }

  visit(root, []);
  return { references, computed, inlinePartials };
}

function isBlank({ type, original }: TemplateNode): boolean {
  return type === 'CommentStatement' || (type === 'ContentStatement' && !String(original).trim());
}

export function inlineNameOf({ type, path, params }: TemplateNode): string | undefined {
  const isInline = type === 'DecoratorBlock' && path?.original === 'inline';
  return isInline && params?.[0]?.type === 'StringLiteral' ? String(params[0].original) : undefined;
}

/** Handlebars has no helper that joins strings, but projects tend to call theirs `concat` or `append`. */
function prefixOf({ path, params: [first] = [] }: TemplateNode): string {
  const isJoining = /^(concat|append)$/.test(String(path?.original));
  return isJoining && first?.type === 'StringLiteral' ? String(first.original) : '';
}

export function positionOf({ loc: { start } }: TemplateNode): Position {
  return { line: start.line, column: start.column + 1 };
}

export function offsetFinder(text: string): (position: Position) => number {
  const lineStarts = [0];
  return ({ line, column }) => {
    while (lineStarts.length < line) lineStarts.push(text.indexOf('\n', lineStarts.at(-1)) + 1);
    return lineStarts[line - 1]! + column;
  };
}

/** The name in the closing tag that ends at `end`. */
function closingName(text: string, end: number): Span {
  const start = text.lastIndexOf('{{', end - '{{'.length);
  const [, before = '', name = ''] = /^(\{\{~?\/\s*)(.*?)\s*~?\}\}/s.exec(text.slice(start, end))!;
  return withoutQuotes(text, [start + before.length, start + before.length + name.length]);
}

function withoutQuotes(text: string, [start, end]: Span): Span {
  return /^["']|^\[[^\]]*\]$/.test(text.slice(start, end)) ? [start + 1, end - 1] : [start, end];
}
