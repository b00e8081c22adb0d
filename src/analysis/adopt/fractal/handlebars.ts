// Replaces the helpers of Fractal's Handlebars adapter: https://github.com/frctl/fractal/tree/main/packages/handlebars

import Handlebars from 'handlebars';
import type { Edit } from '../../../fs/splice';
import {
  parseTemplate,
  type Program,
  type TemplateNode,
} from '../../../languages/handlebars/parser';
import { offsetFinder, withPlainLines } from '../../../languages/handlebars/scan';
import { RENDER_HELPER } from '../../../languages/render-call';
import { noteUnsupported, type Rewriter } from './rewriter';

const HELPERS = ['render', 'path', 'view', 'context', 'contextData'];

export const rewriteHandlebars: Rewriter = (source, host) => {
  if (!HELPERS.some((name) => source.includes(name))) return [];
  const text = withPlainLines(source);
  const offsetOf = offsetFinder(text);
  const startOf = ({ loc }: TemplateNode): number => offsetOf(loc.start);
  const endOf = ({ loc }: TemplateNode): number => offsetOf(loc.end);
  const edits: Edit[] = [];
  const replace = (start: number, end: number, by = ''): void =>
    void edits.push({ start, end, text: by });

  function rewriteRender(node: TemplateNode, params: TemplateNode[]): void {
    const [handle, last] = [params[0]!, params.at(-1)!];
    replace(startOf(node.path!), endOf(node.path!), RENDER_HELPER);
    if (handle.type === 'StringLiteral') {
      const { name, example } = host.renderTargetOf(String(handle.original), startOf(node)) ?? {};
      if (name) replace(startOf(handle), endOf(handle), JSON.stringify(name));
      if (example) replace(endOf(last), endOf(last), ` example=${JSON.stringify(example)}`);
    } else {
      host.noteComputed(startOf(node));
    }
    if (node.hash?.pairs.some(({ key }) => key !== 'merge'))
      host.note(
        `Fractal ignored these named arguments, but ${RENDER_HELPER} passes them as data.`,
        startOf(node),
      );
  }

  /** The catalog makes the URLs of static files relative by itself, so the argument is enough. */
  function removePath(node: TemplateNode, url: TemplateNode): void {
    if (node.type === 'SubExpression') {
      replace(startOf(node), startOf(url));
      replace(endOf(url), endOf(node));
    } else if (url.type !== 'StringLiteral') {
      const brackets = Number(url.type === 'SubExpression');
      replace(startOf(node.path!), startOf(url) + brackets);
      replace(endOf(url) - brackets, endOf(url));
    } else {
      // The string may be a template, in which Fractal's own values come from the root.
      const value = String(url.original).replace(
        /(?<=\{\{\s*)(?=_(target|config|env)\b)/g,
        '@root.',
      );
      const isEscaped = node.escaped && !value.includes('{{');
      const before = node.strip?.open
        ? text.slice(0, startOf(node)).trimEnd().length
        : startOf(node);
      const after = node.strip?.close
        ? text.length - text.slice(endOf(node)).trimStart().length
        : endOf(node);
      replace(
        Math.max(before, edits.at(-1)?.end ?? 0),
        after,
        isEscaped ? Handlebars.escapeExpression(value) : value,
      );
    }
  }

  function visit(node: TemplateNode): void {
    const { type, path, params = [], hash, name, program, inverse } = node;
    const isCall = params.length > 0 && (type === 'MustacheStatement' || type === 'SubExpression');
    const called = isCall ? String(path!.original) : '';
    const helper = HELPERS.includes(called) && !host.isOverridden(called) ? called : '';
    if (helper === 'render') rewriteRender(node, params);
    else if (helper === 'path') removePath(node, params[0]!);
    else if (helper) noteUnsupported(helper, startOf(node), host);
    [name ?? [], params, hash?.pairs.map(({ value }) => value) ?? []].flat().forEach(visit);
    for (const each of [program, inverse]) if (each) visitAll(each);
  }

  const visitAll = ({ body }: Program): void => body.forEach(visit);
  visitAll(parseTemplate(text));
  return edits;
};
