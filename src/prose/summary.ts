import MarkdownIt, { type Token } from 'markdown-it';

/** Blocks only: the text inside one is parsed if it turns out to matter. */
const parser = new MarkdownIt({ html: true }).disable('inline');

const FRONT_MATTER = /^(---|\+\+\+)[ \t]*[\r\n][^]*?(?<=[\r\n])(\1|\.\.\.)[ \t]*(?=[\r\n]|$)/;

/** Tags that only dress text. Any other, as in "a styled <select>", is a word of the sentence. */
const DRESSING =
  /^<(!--|\/?(a|abbr|b|br|code|del|em|i|img|kbd|mark|preview|s|small|span|strong|sub|sup|u)[\s/>])/i;

export function withoutFrontMatter(markdown: string): string {
  return markdown.replace(FRONT_MATTER, '');
}

/** The first heading and the first paragraph of prose (spec.md#description), each `''` if none. */
export function summarize(markdown: string): { title: string; description: string } {
  const linkDefinitions = {};
  const tokens = parser.parse(withoutFrontMatter(markdown), linkDefinitions);
  let title = '';
  let description = '';
  for (let index = 0; index < tokens.length && !(title && description); index++) {
    const { type, level } = tokens[index]!;
    const isWanted = type === 'heading_open' ? !title : type === 'paragraph_open' && !description;
    if (level > 0 || !isWanted) continue;
    const parts: Token[] = [];
    parser.inline.parse(tokens[index + 1]!.content, parser, linkDefinitions, parts);
    if (type === 'heading_open') title = plainText(parts);
    else if (isProse(parts)) description = plainText(parts);
  }
  return { title, description };
}

/** A row of badges or links has no words of its own. */
function isProse(parts: readonly Token[]): boolean {
  let isInLink = false;
  return parts.some(({ type, content }) => {
    if (type.startsWith('link_')) isInLink = type === 'link_open';
    return (
      !isInLink && (type === 'text' || type === 'code_inline') && /[\p{L}\p{N}]/u.test(content)
    );
  });
}

function plainText(parts: readonly Token[]): string {
  return parts.map(textOf).join('').replace(/\s+/g, ' ').trim();
}

function textOf({ type, content }: Token): string {
  if (type.endsWith('break') || (type === 'html_inline' && /^<br\b/i.test(content))) return ' ';
  return type === 'image' || (type === 'html_inline' && DRESSING.test(content)) ? '' : content;
}
