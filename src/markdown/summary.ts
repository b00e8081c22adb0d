// The plain text of a Markdown file: its title, its description and its prose.

import type { Token } from 'markdown-it';
import {
  readFrontMatter,
  type Fields,
  type FrontMatter,
  type FrontMatterError,
} from './front-matter';
import { decodeEntities, parser, splitHtml } from './parser';

/** Tags that only format text. Any other tag, as in "a styled <select>", counts as a word. */
const FORMATTING_TAG =
  /^<(!--|\/?(a|abbr|b|br|code|del|em|i|img|ins|kbd|mark|picture|preview|q|s|samp|small|source|span|strong|sub|sup|tt|u|var)[\s/>])/i;

export const ALERT = /^\[!(note|tip|important|warning|caution)\][ \t]*(?:\n|$)/i;
export const TASK = /^\[([ xX])\][ \t]+/;

export interface Summary extends Fields {
  /** From the front matter, or else the title heading, or else `''`. */
  title: string;
  /** The first paragraph of prose (spec.md#description), or `''`. */
  description: string;
  /** What is wrong with the front matter. */
  error?: FrontMatterError;
}

/** For speed, it parses the block structure, and the inline content only where it needs it. */
export function summarize(markdown: string): Summary {
  const frontMatter = readFrontMatter(markdown);
  const env = {};
  const tokens: Token[] = [];
  parser.block.parse(frontMatter.body, parser, env, tokens);
  return summaryOf(frontMatter, tokens, ({ content, children }) => {
    if (children!.length === 0) parser.inline.parse(content, parser, env, children!);
    return children!;
  });
}

type ChildrenOf = (inline: Token) => Token[];

const parsedChildren: ChildrenOf = ({ children }) => children!;

export function summaryOf(
  { fields, error }: FrontMatter,
  tokens: readonly Token[],
  childrenOf = parsedChildren,
): Summary {
  const textAt = (index: number): string =>
    index === -1 ? '' : plainText(childrenOf(tokens[index + 1]!));
  const paragraph = tokens.findIndex(
    ({ type, level }, index) =>
      type === 'paragraph_open' && level === 0 && isProse(childrenOf(tokens[index + 1]!)),
  );
  return {
    ...fields,
    title: fields.title ?? textAt(findTitleHeading(tokens, childrenOf)),
    description: textAt(paragraph),
    error,
  };
}

/** The index of the opening heading (badges may come before it), or else of the first `#`, or -1. */
export function findTitleHeading(tokens: readonly Token[], childrenOf = parsedChildren): number {
  let isOpening = true;
  return tokens.findIndex((token) => {
    const { type, tag, level, content } = token;
    if (type === 'heading_open' && level === 0) return isOpening || tag === 'h1';
    isOpening &&=
      /^(paragraph_|reference_|html_block|inline|hr)/.test(type) &&
      !/<preview/i.test(content) &&
      !(type === 'inline' && isProse(childrenOf(token)));
    return false;
  });
}

/** Whether a paragraph has words outside its links. A row of badges or links has none. */
export function isProse(parts: readonly Token[]): boolean {
  let isInLink = false;
  return parts.some(({ type, content, markup }) => {
    if (type.startsWith('link_')) isInLink = type === 'link_open' && markup !== 'linkify';
    return (
      !isInLink && (type === 'text' || type === 'code_inline') && /[\p{L}\p{N}]/u.test(content)
    );
  });
}

/** The visible text of a heading or a paragraph, on one line. */
export function plainText(parts: readonly Token[]): string {
  return oneLine(parts.map(textOf).join(''));
}

export function proseIn(markdown: string): string {
  return proseOf(parser.parse(readFrontMatter(markdown).body, {}));
}

/** The visible text of a document, with a line for each paragraph, table row and line of code. */
export function proseOf(tokens: readonly Token[]): string {
  const lines = tokens.map(({ type, content, children }, index) => {
    if (type === 'html_block') return `${oneLine(withoutTags(content))}\n`;
    if (type !== 'inline') return type === 'tr_close' ? '\n' : content;
    const text = plainText(children!);
    if (/^t[hd]_open$/.test(tokens[index - 1]!.type)) {
      return tokens[index + 2]!.type === 'tr_close' ? text : `${text} · `;
    }
    const isMarked = ALERT.test(content) || TASK.test(content);
    return `${isMarked ? text.replace(/^\[.*?\] ?/, '') : text}\n`;
  });
  return lines.join('').replace(/\n{2,}/g, '\n');
}

function withoutTags(html: string): string {
  return splitHtml(html)
    .map((part) => (typeof part === 'string' ? decodeEntities(part) : ' '))
    .join('');
}

function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

function textOf({ type, content }: Token): string {
  if (type.endsWith('break') || (type === 'html_inline' && /^<br\b/i.test(content))) return ' ';
  return type === 'image' || (type === 'html_inline' && FORMATTING_TAG.test(content))
    ? ''
    : content;
}
