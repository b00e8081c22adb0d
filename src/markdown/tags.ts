import { parser } from './parser';

export interface Tag {
  /** In lower case, and `''` for a comment. */
  name: string;
  isClosing: boolean;
  /** By name in lower case, with entities decoded. */
  attributes: Map<string, string>;
  source: string;
}

const ATTRIBUTE = String.raw`\s+([^\s"'<>/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|((?:[^\s"'<>/]|/(?!>))+)))?`;
const ATTRIBUTES = new RegExp(ATTRIBUTE, 'g');
const TAGS = new RegExp(
  String.raw`<!--[^]*?(?:-->|$)|<(/?)([a-z][a-z\d-]*)((?:${ATTRIBUTE})*)\s*/?>`,
  'gi',
);

/** The HTML in a Markdown text, as its tags and the text between them, which is left as written. */
export function splitHtml(html: string): (Tag | string)[] {
  const parts: (Tag | string)[] = [];
  let end = 0;
  for (const { 0: source, 1: slash, 2: name = '', 3: rest = '', index } of html.matchAll(TAGS)) {
    if (index > end) parts.push(html.slice(end, index));
    const attributes = new Map<string, string>();
    // Of two with one name, a browser takes the first.
    for (const [, key, ...value] of [...rest.matchAll(ATTRIBUTES)].reverse()) {
      attributes.set(key!.toLowerCase(), decodeEntities(value.join('')));
    }
    parts.push({ name: name.toLowerCase(), isClosing: !!slash, attributes, source });
    end = index + source.length;
  }
  return end < html.length ? [...parts, html.slice(end)] : parts;
}

export function tagsIn(html: string): Tag[] {
  return splitHtml(html).filter((part) => typeof part !== 'string');
}

export function decodeEntities(text: string): string {
  return text.replace(/&#?\w+;/g, parser.utils.unescapeAll);
}
