import type { Env, Token } from 'markdown-it';
import { readFrontMatter } from './front-matter';
import { attributeOf, decodeEntities, parser, tagsIn } from './parser';

/** The position of a URL in Markdown, without the quotes or angle brackets around it. */
export interface LinkSpan {
  /** Offsets in the text, after its line ends are changed to `\n`. */
  start: number;
  end: number;
  /** Backslash escapes and entities are decoded. Percent escapes are not. */
  target: string;
}

/** The text before a URL: in a link or a link definition (captured), or in an HTML tag. */
const BEFORE_URL = /(\][(:][ \t]*(?:\n[ \t>]*)?<?)|\s(?:href|src|srcset)\s*=\s*["']?/gi;
const URL_ATTRIBUTES = ['href', 'src', 'srcset'];

const MARK = /^roux-link-(\d+)-/;

/** The URL of every link, image, link definition, `href` and `src` outside code, in order. */
export function linksIn(markdown: string): LinkSpan[] {
  const text = markdown.replace(/\r\n?/g, '\n');
  const { body } = readFrontMatter(text);
  const shift = text.length - body.length;

  // markdown-it gives no offsets. So put a numbered marker before everything that looks like a URL,
  // parse the result, and see which markers end up in real URLs.
  const candidates: LinkSpan[] = [];
  const marked = body.replace(
    BEFORE_URL,
    (before: string, link: string | undefined, at: number) => {
      const span = (link ? destinationAt : valueAt)(text, shift + at + before.length);
      return span ? `${before}roux-link-${candidates.push(span) - 1}-` : before;
    },
  );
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
  if (!token.type.startsWith('html_'))
    return URL_ATTRIBUTES.map((name) => String(token.attrGet(name)));
  return tagsIn(token.content).flatMap((tag) =>
    URL_ATTRIBUTES.flatMap((name) => attributeOf(tag, name) ?? []),
  );
}
