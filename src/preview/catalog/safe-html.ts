// The HTML that docs may use. Each tag is written anew from what is listed here; any other stays text.

import { parser } from '../../markdown/parser';
import { decodeEntities, splitHtml, type Tag } from '../../markdown/tags';
import { attribute, escapeHtml, type Piece } from './pieces';

const setOf = (names: string): ReadonlySet<string> => new Set(names.split(/\s+/));

const BLOCKS = setOf(`blockquote caption dd details div dl dt figcaption figure h1 h2 h3 h4 h5 h6 hr
  li ol p pre summary table tbody td tfoot th thead tr ul`);
const PHRASES = setOf(`a abbr b bdo br cite code del dfn em i img ins kbd mark picture q rp rt ruby
  s samp small source span strike strong sub sup time tt u var wbr`);
const EMPTY = setOf('br hr img source wbr');
const ATTRIBUTES =
  setOf(`align colspan datetime dir height id lang media open reversed rowspan scope
  start title valign width`);

/** Nothing inside these is a tag. */
const RAW_TEXT = /^\s*<(script|style|textarea)\b/i;

/** Follows one text from start to end, so that no tag stays open past the Markdown around it. */
export class SafeHtml {
  /** For each open Markdown element, the tags that are open in it. */
  readonly #open: string[][] = [[]];

  enter(): void {
    this.#open.push([]);
  }

  /** The closing tags that are due. */
  leave(): string {
    return closingTags(this.#open.pop()!);
  }

  block(html: string, line: number): Piece[] {
    const parts = RAW_TEXT.test(html) ? [html] : splitHtml(html);
    const tags = parts.filter((part) => typeof part !== 'string');
    const open = this.#open.at(-1)!;
    const depth = open.length;
    let lowest = depth;
    const pieces = parts.flatMap((part) => {
      const written = this.#write(part, line);
      lowest = Math.min(lowest, open.length);
      return written;
    });
    // A link around several paragraphs, say, cannot stand inside one.
    if (lowest < depth || open.length > depth) return pieces;
    const isEmpty = pieces.every((piece) => typeof piece === 'string' && piece.trim() === '');
    const isBare = !isEmpty && !tags.some(({ name }) => BLOCKS.has(name));
    return isBare ? ['<p>', ...pieces, '</p>\n'] : pieces;
  }

  /** `closed` names the tags that the paragraph closes. In "wrap it in a <div>", the tag is a word. */
  inline(html: string, closed: ReadonlySet<string>, line: number): Piece[] {
    return splitHtml(html).flatMap((part) => {
      if (typeof part === 'string' || !isAllowed(part)) return this.#write(part, line);
      const isWord = part.attributes.size === 0 && !closed.has(part.name) && !EMPTY.has(part.name);
      return isWord ? escapeHtml(part.source) : this.#write(part, line);
    });
  }

  #write(tag: Tag | string, line: number): Piece[] {
    if (typeof tag === 'string') return [escapeHtml(decodeEntities(tag))];
    const { attributes, isClosing, source } = tag;
    if (tag.name === '' || (tag.name === 'preview' && isClosing)) return [];
    const at = { line, written: source };
    if (tag.name === 'preview') {
      const [variant, modelPath] = [attributes.get('variant'), attributes.get('modelpath')];
      return [{ ...at, kind: 'preview', variant, modelPath }];
    }
    if (!isAllowed(tag)) return [escapeHtml(source)];

    // The page has its own top heading.
    const name = tag.name === 'h1' ? 'h2' : tag.name;
    const open = this.#open.at(-1)!;
    if (isClosing) {
      const index = open.lastIndexOf(name);
      return [index === -1 ? escapeHtml(source) : closingTags(open.splice(index))];
    }
    if (open.length >= parser.options.maxNesting) return [escapeHtml(source)];
    if (!EMPTY.has(name)) open.push(name);

    const kept = [...attributes]
      .filter(([key]) => ATTRIBUTES.has(key) || (key === 'name' && name === 'a'))
      .map(([key, value]) => attribute(key, value))
      .join('');
    const url = urlOf(tag);
    if (name === 'img') {
      const alt = attributes.get('alt') ?? '';
      return [{ ...at, kind: 'picture', url: url ?? '', alt, attributes: kept }];
    }
    if (url === undefined)
      return [`<${name}${kept}${/^(pre|table)$/.test(name) ? ' tabindex="0"' : ''}>`];
    return [`<${name}${kept}`, { ...at, kind: name === 'a' ? 'href' : 'srcset', url }, '>'];
  }
}

function isAllowed(tag: Tag): boolean {
  return (
    (BLOCKS.has(tag.name) || PHRASES.has(tag.name)) &&
    ![...tag.attributes.keys()].some((key) => key.startsWith('on')) &&
    parser.validateLink(urlOf(tag) ?? '')
  );
}

function urlOf({ name, attributes }: Tag): string | undefined {
  const key = name === 'a' ? 'href' : name === 'img' ? 'src' : name === 'source' && 'srcset';
  const url = key ? attributes.get(key) : undefined;
  return url && parser.normalizeLink(url.trim());
}

function closingTags(names: readonly string[]): string {
  return names.reduce((tags, name) => `</${name}>${tags}`, '');
}
