import type { Token } from 'markdown-it';
import { readFrontMatter } from './front-matter';
import { parser } from './parser';
import { decodeEntities, splitHtml } from './tags';

/** Tags that only dress text. Any other, as in "a styled <select>", is a word of the sentence. */
const DRESSING =
  /^<(!--|\/?(a|abbr|b|br|code|del|em|i|img|ins|kbd|mark|picture|preview|q|s|samp|small|source|span|strong|sub|sup|tt|u|var)[\s/>])/i;

export const ALERT = /^\[!(note|tip|important|warning|caution)\][ \t]*(?:\n|$)/i;
export const TASK = /^\[([ xX])\][ \t]+/;

/** What a reader sees of a heading or a paragraph, on one line. */
export function plainText(parts: readonly Token[]): string {
  return oneLine(parts.map(textOf).join(''));
}

export function proseIn(markdown: string): string {
  return proseOf(parser.parse(readFrontMatter(markdown).body, {}));
}

/** What a reader sees of a whole parsed text: a line for each paragraph, row and line of code. */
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
  return type === 'image' || (type === 'html_inline' && DRESSING.test(content)) ? '' : content;
}
