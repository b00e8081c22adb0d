import type { Token } from 'markdown-it';
import { readFrontMatter, type Fault, type Fields, type FrontMatter } from './front-matter';
import { parser } from './parser';
import { plainText } from './plain-text';

export interface Summary extends Fields {
  /** The front matter's, or else the top heading, or `''`. */
  title: string;
  /** The first paragraph of prose (spec.md#description), or `''`. */
  description: string;
  /** What is wrong with the front matter. */
  fault?: Fault;
}

/** Parses blocks only, and the text inside one if it turns out to matter. */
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

type PartsOf = (inline: Token) => Token[];

const parsedParts: PartsOf = ({ children }) => children!;

export function summaryOf(
  { fields, fault }: FrontMatter,
  tokens: readonly Token[],
  partsOf = parsedParts,
): Summary {
  const textAt = (index: number): string =>
    index === -1 ? '' : plainText(partsOf(tokens[index + 1]!));
  const paragraph = tokens.findIndex(
    ({ type, level }, index) =>
      type === 'paragraph_open' && level === 0 && isProse(partsOf(tokens[index + 1]!)),
  );
  return {
    ...fields,
    title: fields.title ?? textAt(topHeading(tokens, partsOf)),
    description: textAt(paragraph),
    fault,
  };
}

/** The index of the heading that opens the text, be it after badges, or else of the first `#`; or -1. */
export function topHeading(tokens: readonly Token[], partsOf = parsedParts): number {
  let isOpening = true;
  return tokens.findIndex((token) => {
    const { type, tag, level, content } = token;
    if (type === 'heading_open' && level === 0) return isOpening || tag === 'h1';
    isOpening &&=
      /^(paragraph_|reference_|html_block|inline|hr)/.test(type) &&
      !/<preview/i.test(content) &&
      !(type === 'inline' && isProse(partsOf(token)));
    return false;
  });
}

/** A row of badges or links has no words of its own. */
export function isProse(parts: readonly Token[]): boolean {
  let isInLink = false;
  return parts.some(({ type, content, markup }) => {
    if (type.startsWith('link_')) isInLink = type === 'link_open' && markup !== 'linkify';
    return (
      !isInLink && (type === 'text' || type === 'code_inline') && /[\p{L}\p{N}]/u.test(content)
    );
  });
}
