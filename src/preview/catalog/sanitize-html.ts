// The HTML that docs may use. An allowed tag is rebuilt from its allowed attributes, and any other
// tag is shown as text.

import { attributeOf, decodeEntities, parser, splitHtml, type Tag } from '../../markdown/parser';

export const { escapeHtml } = parser.utils;

/** HTML that depends on other files or on the page's URL. `Page` fills it in for each request. */
export type Placeholder = {
  /** To find its position for an error: the first line of its block, and its source text. */
  line: number;
  source: string;
} & (
  | { kind: 'href' | 'srcset'; url: string }
  | { kind: 'image'; url: string; alt: string; attributes: string }
  | { kind: 'preview'; variant?: string; modelPath?: string }
);

/** A function delays slow work, such as highlighting code, until the page is really shown. */
export type Chunk = string | (() => string) | Placeholder;

export function attribute(name: string, value: string | number | null | undefined): string {
  return value === undefined || value === null ? '' : ` ${name}="${escapeHtml(String(value))}"`;
}

const setOf = (names: string): ReadonlySet<string> => new Set(names.split(/\s+/));

const BLOCK_TAGS =
  setOf(`blockquote caption dd details div dl dt figcaption figure h1 h2 h3 h4 h5 h6 hr
  li ol p pre summary table tbody td tfoot th thead tr ul`);
const INLINE_TAGS =
  setOf(`a abbr b bdo br cite code del dfn em i img ins kbd mark picture q rp rt ruby
  s samp small source span strike strong sub sup time tt u var wbr`);
const VOID_TAGS = setOf('br hr img source wbr');
const ALLOWED_ATTRIBUTES =
  setOf(`align colspan datetime dir height id lang media open reversed rowspan scope
  start title valign width`);

/** Nothing inside these is a tag. */
const RAW_TEXT = /^\s*<(script|style|textarea)\b/i;

/** Sanitizes one document, in order. It closes each tag that is still open when its Markdown parent ends. */
export class HtmlSanitizer {
  /** For each open Markdown element, the HTML tags that are open in it. */
  readonly #open: string[][] = [[]];

  /** Call when a Markdown element opens. */
  enter(): void {
    this.#open.push([]);
  }

  /** Call when it closes. Returns closing tags for what was left open in it. */
  leave(): string {
    return closingTags(this.#open.pop()!);
  }

  block(html: string, line: number): Chunk[] {
    const parts = RAW_TEXT.test(html) ? [html] : splitHtml(html);
    const tags = parts.filter((part) => typeof part !== 'string');
    const open = this.#open.at(-1)!;
    const depth = open.length;
    let lowest = depth;
    const chunks = parts.flatMap((part) => {
      const sanitized = this.#write(part, line);
      lowest = Math.min(lowest, open.length);
      return sanitized;
    });
    // A tag that spans several blocks, such as a link around paragraphs, cannot be put in a `<p>`.
    if (lowest < depth || open.length > depth) return chunks;
    const isEmpty = chunks.every((chunk) => typeof chunk === 'string' && chunk.trim() === '');
    const needsParagraph = !isEmpty && !tags.some(({ name }) => BLOCK_TAGS.has(name));
    return needsParagraph ? ['<p>', ...chunks, '</p>\n'] : chunks;
  }

  /** `closed` has the tags that the paragraph closes. An unclosed one, as in "use a <div>", is text. */
  inline(html: string, closed: ReadonlySet<string>, line: number): Chunk[] {
    return splitHtml(html).flatMap((part) => {
      if (typeof part === 'string' || !isAllowed(part)) return this.#write(part, line);
      const isText =
        part.attributes.length === 0 && !closed.has(part.name) && !VOID_TAGS.has(part.name);
      return isText ? escapeHtml(part.source) : this.#write(part, line);
    });
  }

  #write(tag: Tag | string, line: number): Chunk[] {
    if (typeof tag === 'string') return [escapeHtml(decodeEntities(tag))];
    const { isClosing, source } = tag;
    if (tag.name === '' || (tag.name === 'preview' && isClosing)) return [];
    if (tag.name === 'preview') {
      const [variant, modelPath] = [attributeOf(tag, 'variant'), attributeOf(tag, 'modelpath')];
      return [{ kind: 'preview', line, source, variant, modelPath }];
    }
    if (!isAllowed(tag)) return [escapeHtml(source)];

    // The page already has an `<h1>`.
    const name = tag.name === 'h1' ? 'h2' : tag.name;
    const open = this.#open.at(-1)!;
    if (isClosing) {
      const index = open.lastIndexOf(name);
      return [index === -1 ? escapeHtml(source) : closingTags(open.splice(index))];
    }
    if (open.length >= parser.options.maxNesting) return [escapeHtml(source)];
    if (!VOID_TAGS.has(name)) open.push(name);
    return openingTag(name, tag, line);
  }
}

function openingTag(name: string, tag: Tag, line: number): Chunk[] {
  const attributes = [...new Set(tag.attributes.map((each) => each.name))]
    .filter((key) => ALLOWED_ATTRIBUTES.has(key) || (key === 'name' && name === 'a'))
    .map((key) => attribute(key, attributeOf(tag, key)))
    .join('');
  const [url, source] = [urlOf(tag), tag.source];
  if (name === 'img') {
    const alt = attributeOf(tag, 'alt') ?? '';
    return [{ kind: 'image', line, source, url: url ?? '', alt, attributes }];
  }
  // What can scroll has to be reachable by keyboard.
  if (url === undefined)
    return [`<${name}${attributes}${/^(pre|table)$/.test(name) ? ' tabindex="0"' : ''}>`];
  const kind = name === 'a' ? 'href' : 'srcset';
  return [`<${name}${attributes}`, { kind, line, source, url }, '>'];
}

function isAllowed(tag: Tag): boolean {
  return (
    (BLOCK_TAGS.has(tag.name) || INLINE_TAGS.has(tag.name)) &&
    !tag.attributes.some(({ name }) => name.startsWith('on')) &&
    parser.validateLink(urlOf(tag) ?? '')
  );
}

function urlOf(tag: Tag): string | undefined {
  const { name } = tag;
  const key = name === 'a' ? 'href' : name === 'img' ? 'src' : name === 'source' && 'srcset';
  const url = key ? attributeOf(tag, key) : undefined;
  return url && parser.normalizeLink(url.trim());
}

function closingTags(names: readonly string[]): string {
  return names.reduce((tags, name) => `</${name}>${tags}`, '');
}
