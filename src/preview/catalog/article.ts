import once from 'lodash/once';
import upperFirst from 'lodash/upperFirst';
import type { Env, Token } from 'markdown-it';
import { readFrontMatter } from '../../markdown/front-matter';
import { parser } from '../../markdown/parser';
import { ALERT, plainText, proseOf, TASK } from '../../markdown/plain-text';
import { isProse, summaryOf, topHeading, type Summary } from '../../markdown/summary';
import { tagsIn } from '../../markdown/tags';
import { codeBlock } from './code-block';
import { outlineHeadings } from './headings';
import { attribute, compact, escapeHtml, type Piece } from './pieces';
import { SafeHtml } from './safe-html';

/** All that the catalog needs of a Markdown file, from one parse. */
export interface Article extends Summary {
  titleId: string | undefined;
  /** The opening paragraph, if it is prose, and all that follows it. */
  lead: Piece[];
  rest: Piece[];
  /** The text that a reader sees, for search. */
  prose: string;
  /** The Markdown, line for line. */
  source: string;
}

export function articleOf(markdown: string): Article {
  const frontMatter = readFrontMatter(markdown);
  const env: Env = {};
  const tokens = parser.parse(frontMatter.body, env);
  const summary = summaryOf(frontMatter, tokens);
  const prose = proseOf(tokens);

  // Under a title from the front matter, an opening `##` is a section.
  const top = topHeading(tokens);
  const isTitle = !frontMatter.fields.title || tokens[top]?.tag === 'h1';
  const titleId = outlineHeadings(tokens, isTitle ? top : -1);

  const [first, inline] = tokens;
  const hasLead =
    first?.type === 'paragraph_open' &&
    isProse(inline!.children!) &&
    !/<preview/i.test(inline!.content);
  const lead = piecesOf(tokens.splice(0, hasLead ? 3 : 0), env);
  return {
    ...summary,
    titleId,
    lead,
    rest: piecesOf(tokens, env),
    prose,
    source: frontMatter.body,
  };
}

function piecesOf(blocks: Token[], env: Env): Piece[] {
  const html = new SafeHtml();
  const pieces: Piece[] = [];
  let line = 1;

  function write(tokens: Token[]): void {
    const closed = closedTags(tokens);
    tokens.forEach((token, index) => {
      if (token.map) line = token.map[0] + 1;
      if (token.nesting === 1) html.enter();
      if (token.nesting === -1) pieces.push(html.leave());
      if (token.type === 'inline') write(token.children!);
      else for (const piece of render(tokens, index, closed)) pieces.push(piece);
    });
  }

  function render(tokens: Token[], index: number, closed: ReadonlySet<string>): Piece[] {
    const token = tokens[index]!;
    const { type, content } = token;
    const url = String(token.attrGet('href') ?? token.attrGet('src'));
    const title = attribute('title', token.attrGet('title'));
    switch (type) {
      case 'html_block':
        return html.block(content, line);
      case 'html_inline':
        return html.inline(content, closed, line);
      case 'fence':
      case 'code_block':
        return [laterCodeBlock(content, /[\w+#-]+/.exec(token.info)?.[0] ?? '')];
      case 'link_open':
        return [`<a${title}`, { kind: 'href', url, line, written: url }, '>'];
      case 'image': {
        const alt = plainText(token.children!);
        return [{ kind: 'picture', url, alt, attributes: title, line, written: url }];
      }
      case 'table_open':
        return ['<table tabindex="0">'];
      case 'blockquote_open':
        return [calloutOpening(tokens, index) ?? '<blockquote>'];
      case 'list_item_open':
        return [taskOpening(tokens, index) ?? '<li>'];
    }
    const { renderer, options } = parser;
    const plain =
      renderer.rules[type]?.(tokens, index, options, env, renderer) ??
      renderer.renderToken(tokens, index, options);
    const { alias } = (token.meta ?? {}) as { alias?: string };
    return [alias ? `${plain}<span id="${escapeHtml(alias)}"></span>` : plain];
  }

  write(blocks);
  pieces.push(html.leave());
  return compact(pieces);
}

/** Made here, so as to keep no hold on the tokens. */
function laterCodeBlock(code: string, language: string): Piece {
  return once(() => codeBlock(code, language));
}

function closedTags(tokens: readonly Token[]): Set<string> {
  const closing = tokens.filter(
    ({ type, content }) => type === 'html_inline' && content[1] === '/',
  );
  return new Set(closing.flatMap(({ content }) => tagsIn(content).map(({ name }) => name)));
}

/** Takes `mark` off the paragraph that opens a quote or a list item, and gives what it captured. */
function takeMark(tokens: readonly Token[], index: number, mark: RegExp): string | undefined {
  if (tokens[index + 1]!.type !== 'paragraph_open') return undefined;
  const { content, children } = tokens[index + 2]!;
  const [written, captured] = mark.exec(content) ?? [];
  const [first, second] = children!;
  if (!written || first?.type !== 'text') return undefined;
  first.content = first.content.slice(written.trimEnd().length).trimStart();
  if (first.content === '' && second?.type.endsWith('break')) children!.splice(1, 1);
  return captured;
}

function calloutOpening(tokens: readonly Token[], index: number): string | undefined {
  const kind = takeMark(tokens, index, ALERT)?.toLowerCase();
  return (
    kind &&
    `<blockquote class="callout callout-${kind}"><p class="callout-title">${upperFirst(kind)}</p>`
  );
}

function taskOpening(tokens: readonly Token[], index: number): string | undefined {
  const mark = takeMark(tokens, index, TASK);
  const state = mark === ' ' ? 'aria-label="To do"' : 'aria-label="Done" checked';
  return mark && `<li class="task"><input type="checkbox" ${state} disabled>`;
}
