// Splits a Nunjucks or Twig template into its tags. Both descend from Jinja, and share its syntax.
// Their own parsers are not used: they are optional, and they throw on a team's custom tags.

import { positionFinder, ScanError } from '../reference';

/** What differs between the two languages' syntax. */
export interface Syntax {
  /** Besides strings, what may hide a quote or a brace inside a tag. */
  opaque: RegExp;
  /** The end tag of each built-in tag that has one. */
  endTags: Readonly<Record<string, string>>;
  /** Matches the code of a tag in `endTags` that is complete by itself, as in `set a = 1`. */
  withoutBody: RegExp;
  /** The tags whose first argument is a template. */
  includeTags: readonly string[];
  /** The functions that load a template, each with the index of that argument. */
  includeFunctions: Readonly<Record<string, number>>;
  /** Whether `"#{name}"` is computed. */
  hasInterpolation: boolean;
}

/** `{% name … %}`, or `{{ … }}`, whose name is `''`. */
export interface Tag {
  name: string;
  start: number;
  end: number;
  /** The text inside the delimiters and their whitespace controls. */
  code: string;
  codeStart: number;
}

export interface Token {
  text: string;
  start: number;
}

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'`;

export class TagReader {
  readonly #boundary: RegExp;
  readonly #token: RegExp;
  readonly #endTags: ReadonlySet<string>;

  constructor(readonly syntax: Syntax) {
    const opaque = syntax.opaque.source;
    this.#boundary = new RegExp(`${STRING}|${opaque}|%\\}|[{}"']`, 'gs');
    this.#token = new RegExp(`${STRING}|(${opaque})|[\\w$\\u00c0-\\uffff]+|\\?[?:]|\\S`, 'gs');
    this.#endTags = new Set(Object.values(syntax.endTags));
  }

  /**
   * Every tag outside comments and raw blocks.
   *
   * @throws {ScanError} If a tag, a comment or a built-in block is not closed.
   */
  tagsIn(text: string): Tag[] {
    const tags: Tag[] = [];
    const opening = /\{[{%#]/g;
    for (let match; (match = opening.exec(text));) {
      if (match[0] === '{#') {
        opening.lastIndex = endOf(/#\}/g, text, match.index, 'The comment');
        continue;
      }
      const tag = this.#tagAt(text, match.index);
      opening.lastIndex = tag.end;
      if (tag.name === 'raw' || tag.name === 'verbatim') {
        const endTag = new RegExp(`\\{%[-~]?\\s*end${tag.name}\\s*[-~]?%\\}`, 'g');
        opening.lastIndex = endOf(endTag, text, tag.start, `{% ${tag.name} %}`);
      } else {
        tags.push(tag);
      }
    }
    this.#expectBalanced(tags, text);
    return tags;
  }

  tokensOf({ code, codeStart }: Tag): Token[] {
    return [...code.matchAll(this.#token)]
      .filter(([, opaque]) => opaque === undefined)
      .map(({ 0: text, index }) => ({ text, start: codeStart + index }));
  }

  opensBlock({ name, code }: Tag): boolean {
    return Object.hasOwn(this.syntax.endTags, name) && !this.syntax.withoutBody.test(code);
  }

  #tagAt(text: string, start: number): Tag {
    const isOutput = text[start + 1] === '{';
    const boundary = this.#boundary;
    boundary.lastIndex = start + 2;
    let depth = 0;
    for (let match; (match = boundary.exec(text));) {
      const { 0: found, index } = match;
      if (isOutput ? depth === 0 && text.startsWith('}}', index) : found === '%}') {
        const codeStart = start + (/[-~]/.test(text[start + 2]!) ? 3 : 2);
        const code = text.slice(codeStart, /[-~]/.test(text[index - 1]!) ? index - 1 : index);
        const name = isOutput ? '' : (/^\s*(\w+)/.exec(code)?.[1] ?? '?');
        return { name, start, end: index + 2, code, codeStart };
      }
      if (found === '"' || found === "'") throw errorAt(text, index, 'The string is not closed');
      if (found === '{') depth++;
      else if ((found === '}' || found === '%}') && --depth < 0) break;
    }
    throw errorAt(text, start, `The tag is not closed by ${isOutput ? '}}' : '%}'}`);
  }

  /** Custom tags are skipped, since only their own code knows whether they have an end tag. */
  #expectBalanced(tags: readonly Tag[], text: string): void {
    const { endTags } = this.syntax;
    const open: Tag[] = [];
    for (const tag of tags) {
      if (this.opensBlock(tag)) open.push(tag);
      if (!this.#endTags.has(tag.name)) continue;
      if (!open.findLast(({ name }) => endTags[name] === tag.name)) {
        throw errorAt(text, tag.start, `{% ${tag.name} %} has no block to close`);
      }
      if (endTags[open.at(-1)!.name] !== tag.name) break;
      open.pop();
    }
    const { name, start } = open.at(-1) ?? {};
    if (name) throw errorAt(text, start!, `{% ${name} %} is not closed by {% ${endTags[name]} %}`);
  }
}

function endOf(closing: RegExp, text: string, start: number, subject: string): number {
  closing.lastIndex = start + 2;
  if (closing.test(text)) return closing.lastIndex;
  throw errorAt(text, start, `${subject} is not closed`);
}

function errorAt(text: string, offset: number, message: string): ScanError {
  return new ScanError(message, positionFinder(text)(offset));
}
