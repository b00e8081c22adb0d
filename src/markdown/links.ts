import type { Env, Token } from 'markdown-it';
import { readFrontMatter } from './front-matter';
import { parser } from './parser';
import { decodeEntities, tagsIn } from './tags';

/** Where a Markdown text writes a URL, without any quotes or angle brackets around it. */
export interface LinkSpan {
  /** Offsets in the text with its line ends made `\n`. */
  start: number;
  end: number;
  /** With backslash escapes and entities undone, but not percent escapes. */
  target: string;
}

/** What may stand before a URL: in a link or a definition, or else in a tag. */
const LEAD_IN = /(\][(:][ \t]*(?:\n[ \t>]*)?<?)|\s(?:href|src|srcset)\s*=\s*["']?/gi;
const URL_ATTRIBUTES = ['href', 'src', 'srcset'];

const MARK = /^roux-link-(\d+)-/;

/** The URL of every link, picture, link definition, `href` and `src` outside code, in order. */
export function linksIn(markdown: string): LinkSpan[] {
  const text = markdown.replace(/\r\n?/g, '\n');
  const { body } = readFrontMatter(text);
  const shift = text.length - body.length;

  // The parser keeps no offsets. So each likely place is marked, and it tells which marks are URLs.
  const candidates: LinkSpan[] = [];
  const marked = body.replace(LEAD_IN, (lead: string, link: string | undefined, at: number) => {
    const span = (link ? destinationAt : valueAt)(text, shift + at + lead.length);
    return span ? `${lead}roux-link-${candidates.push(span) - 1}-` : lead;
  });
  const env: Env = {};
  const urls = parser.parse(marked, env).flatMap(urlsOf);
  const defined = Object.values(env.references ?? {}).map(({ href }) => href);
  const found = new Set([...urls, ...defined].map((url) => Number(MARK.exec(url)?.[1])));
  return candidates.filter((_, index) => found.has(index));
}

function destinationAt(text: string, start: number): LinkSpan | undefined {
  const bracket = text[start - 1] === '<' ? 1 : 0;
  const { ok, pos, str } = parser.helpers.parseLinkDestination(text, start - bracket, text.length);
  return ok && str ? { start, end: pos - bracket, target: str } : undefined;
}

function valueAt(text: string, start: number): LinkSpan | undefined {
  const value = { '"': /[^"]+/y, "'": /[^']+/y }[text[start - 1]!] ?? /(?:[^\s"'<>/]|\/(?!>))+/y;
  value.lastIndex = start;
  const [written] = value.exec(text) ?? [];
  return written ? { start, end: value.lastIndex, target: decodeEntities(written) } : undefined;
}

function urlsOf(token: Token): string[] {
  if (token.type === 'inline') return token.children!.flatMap(urlsOf);
  const holders = token.type.startsWith('html_')
    ? tagsIn(token.content).map(({ attributes }) => attributes)
    : [new Map(token.attrs)];
  return holders.flatMap((holder) => URL_ATTRIBUTES.map((name) => String(holder.get(name))));
}
