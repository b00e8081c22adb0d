// Replaces the tags and the filter of Fractal's Nunjucks adapter: https://github.com/frctl/fractal/tree/main/packages/nunjucks

import { spliceText, type Edit } from '../../../fs/splice';
import { isString, splitAtCommas, valuesOf } from '../../../languages/jinja/scan';
import type { Tag, Token } from '../../../languages/jinja/tags';
import { dialect } from '../../../languages/nunjucks/dialect';
import { RENDER_HELPER } from '../../../languages/render-call';
import { noteUnsupported, type RewriteHost, type Rewriter } from './rewriter';

const { reader } = dialect;

const endOf = ({ start, text }: Token): number => start + text.length;

/** @param options Those of the Nunjucks environment. */
export function nunjucksRewriter(options: Record<string, unknown>): Rewriter {
  return (text, host) =>
    reader.tagsIn(text).flatMap((tag) => {
      const isFractalTag = /^(render|view|context)$/.test(tag.name) && !host.isOverridden(tag.name);
      const name = isFractalTag ? tag.name : '';
      if (name === 'view' || name === 'context') noteUnsupported(name, tag.start, host);
      if (name !== 'render' && !tag.code.includes('path')) return [];
      const tokens = reader.tokensOf(tag);
      return [
        ...(name === 'render' && tokens[1] ? rewriteRender(tag, tokens, text, options, host) : []),
        ...(host.isOverridden('path') ? [] : removePath(tokens)),
      ];
    });
}

/** `{% render "@a--b", data, true %}` becomes `{{ rouxRender("ui/a", data, merge=true, example="b") }}`. */
function rewriteRender(
  tag: Tag,
  tokens: Token[],
  text: string,
  { trimBlocks, lstripBlocks }: Record<string, unknown>,
  host: RewriteHost,
): Edit[] {
  const [handle, data = [], merge] = splitAtCommas(tokens.slice(1));
  const { renames, example } = targetsOf(handle!, text, tag, host);
  for (const { start } of data.filter((each) => /^["']@/.test(each.text)))
    host.note(
      `Fractal took this for a reference to a context, but ${RENDER_HELPER} passes it as text.`,
      start,
    );

  // These options trim around a block tag, but not around an expression.
  const lineStart = text.lastIndexOf('\n', tag.start) + 1;
  const start =
    lstripBlocks && text.slice(lineStart, tag.start).trim() === '' ? lineStart : tag.start;
  const end = trimBlocks && text[tag.end] === '\n' ? tag.end + 1 : tag.end;
  const [before, after] = [tag.start + 2, tag.end - 3].map((at) => (text[at] === '-' ? '-' : ''));
  const hasKeyword = merge?.[0]?.text === 'merge' && merge[1]?.text === '=';
  return [
    { start, end: tokens[1]!.start, text: `{{${before} ${RENDER_HELPER}(` },
    ...renames,
    ...(merge?.[0] && !hasKeyword
      ? [{ start: merge[0].start, end: merge[0].start, text: 'merge=' }]
      : []),
    {
      start: endOf(tokens.at(-1)!),
      end,
      text: `${example ? `, example=${example}` : ''}) ${after}}}`,
    },
  ];
}

/** For `"@a--b" if c else "@d"`, the example is the same expression: `("b" if c else "")`. */
function targetsOf(
  expression: Token[],
  text: string,
  tag: Tag,
  host: RewriteHost,
): { renames: Edit[]; example?: string } {
  const values = valuesOf(expression);
  if (!values.every((each) => each.length === 1 && isString(each[0]!))) {
    host.noteComputed(tag.start);
    return { renames: [] };
  }
  const targets = values.map(([token]) => ({
    token: token!,
    ...host.renderTargetOf(token!.text.slice(1, -1), tag.start),
  }));
  const editOf = (token: Token, value = '', offset = 0): Edit => ({
    start: token.start - offset,
    end: endOf(token) - offset,
    text: JSON.stringify(value),
  });
  const renames = targets.flatMap(({ token, name }) => (name ? editOf(token, name) : []));
  if (!targets.some(({ example }) => example)) return { renames };
  const { start } = expression[0]!;
  const edits = targets.map(({ token, example }) => editOf(token, example, start));
  const example = spliceText(text.slice(start, endOf(expression.at(-1)!)), edits);
  return { renames, example: targets.length > 1 ? `(${example})` : example };
}

/** The catalog makes the URLs of static files relative by itself. */
function removePath(tokens: Token[]): Edit[] {
  return tokens.flatMap((token, index) => {
    const [value, pipe] = [tokens[index - 2], tokens[index - 1]];
    if (token.text !== 'path' || pipe?.text !== '|' || !value) return [];
    const hasBrackets = tokens[index + 1]?.text === '(' && tokens[index + 2]?.text === ')';
    return { start: endOf(value), end: endOf(hasBrackets ? tokens[index + 2]! : token), text: '' };
  });
}
