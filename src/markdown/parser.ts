// Reads Markdown files, and parses them and the HTML inside them.

import MarkdownIt from 'markdown-it';
import { stat } from '../fs/disk';
import { readText } from '../fs/text';

const MAX_MEGABYTES = 5;

// It has no types.
const footnotes = require('markdown-it-footnote') as (parser: unknown) => void;

/** GitHub's dialect. It is shared, since creating a parser takes longer than parsing a page. */
export const parser = new MarkdownIt({ html: true, linkify: true })
  .use(footnotes)
  .disable('footnote_inline');

// As on GitHub, an address with no scheme is a link only if it starts with `www.`.
// Otherwise `index.md` would be taken for a host name.
parser.linkify.add('//', null).add('www.', {
  validate: (text, at, self) =>
    Math.max(0, self.testSchemaAt(`//${text.slice(at, at + 2000)}`, 'http:', 0) - '//'.length),
  normalize: (match) => void (match.url = `http://${match.url}`),
});

export function readMarkdown(file: string): string {
  if ((stat(file)?.size ?? 0) > MAX_MEGABYTES * 2 ** 20) {
    throw new RangeError(`${file} is too large to parse: the limit is ${MAX_MEGABYTES} MB`);
  }
  return readText(file);
}

export interface Tag {
  /** In lower case, or `''` for a comment. */
  name: string;
  isClosing: boolean;
  attributes: Attribute[];
  /** The tag as it is written. */
  source: string;
}

export interface Attribute {
  /** In lower case. */
  name: string;
  /** As it is written, without the quotes. */
  rawValue: string;
  /** Offsets in the tag's `source`. The value's include its quotes. */
  nameSpan: [start: number, end: number];
  valueSpan?: [start: number, end: number];
}

/**
 * Splits HTML into tags and the text between them. Joined again, the parts are the exact input.
 * It uses the tokenizer alone: a parser would add missing closing tags and drop extra ones, and in
 * Markdown a tag often opens in one block and closes in another.
 */
export function splitHtml(html: string): (Tag | string)[] {
  const { Tokenizer, QuoteType } = require('htmlparser2') as typeof import('htmlparser2');
  const parts: (Tag | string)[] = [];
  let [consumed, tagStart, name, attributes] = [0, 0, '', [] as Attribute[]];

  function startTag(offset: number, tagName: string): void {
    [tagStart, name, attributes] = [offset, tagName.toLowerCase(), []];
  }
  /** `last` is the offset of the `>`. Anything like `<me@example.com>` is left as text. */
  function endTag(last: number, isClosing = false): void {
    if (last === -1 || !/^[a-z\d:-]*$/.test(name) || name.endsWith(':')) return;
    if (tagStart > consumed) parts.push(html.slice(consumed, tagStart));
    consumed = last + 1;
    parts.push({ name, isClosing, attributes, source: html.slice(tagStart, consumed) });
  }

  const ignore = (): void => {};
  const tokenizer = new Tokenizer(
    { decodeEntities: false },
    {
      onopentagname: (start, end) => startTag(start - '<'.length, html.slice(start, end)),
      onattribname(start, end) {
        const name = html.slice(start, end).toLowerCase();
        attributes.push({ name, rawValue: '', nameSpan: [start - tagStart, end - tagStart] });
      },
      onattribdata: (start, end) => void (attributes.at(-1)!.rawValue += html.slice(start, end)),
      onattribend(quote, end) {
        if (quote === QuoteType.NoValue) return;
        const attribute = attributes.at(-1)!;
        const length = attribute.rawValue.length + (quote === QuoteType.Unquoted ? 0 : 2);
        attribute.valueSpan = [end - length - tagStart, end - tagStart];
        // People who write `<preview variant=large/>` do not mean the slash as part of the value.
        if (quote === QuoteType.Unquoted && html.startsWith('/>', end - 1))
          attribute.rawValue = attribute.rawValue.slice(0, -1);
      },
      onopentagend: endTag,
      onselfclosingtag: endTag,
      onclosetag(start, end) {
        startTag(start - '</'.length, html.slice(start, end));
        endTag(html.indexOf('>', end), true);
      },
      oncomment(start, end) {
        startTag(start - '<!--'.length, '');
        if (tagStart >= consumed && html.startsWith('<!--', tagStart)) endTag(end);
      },
      // As on GitHub, tags still count after a `<title>` or an `<iframe>` that is never closed.
      isInForeignContext: () => true,
      onattribentity: ignore,
      oncdata: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onprocessinginstruction: ignore,
      ontext: ignore,
      ontextentity: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
  return consumed < html.length ? [...parts, html.slice(consumed)] : parts;
}

export function tagsIn(html: string): Tag[] {
  return splitHtml(html).filter((part) => typeof part !== 'string');
}

/** The decoded value. If the attribute is repeated, the first one counts, as in a browser. */
export function attributeOf({ attributes }: Tag, name: string): string | undefined {
  const attribute = attributes.find((each) => each.name === name);
  return attribute && decodeEntities(attribute.rawValue);
}

export function decodeEntities(text: string): string {
  return text.replace(/&#?\w+;/g, parser.utils.unescapeAll);
}
