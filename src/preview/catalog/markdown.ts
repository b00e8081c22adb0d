import MarkdownIt, { type Token } from 'markdown-it';
import kebabCase from 'lodash/kebabCase';
import { withoutFrontMatter } from '../../prose/summary';
import { codeBlock } from './highlight';

/** What the page around the docs decides. */
export interface DocsHost {
  /** The URL to use for one that the docs wrote, or none if the catalog has no such thing. */
  localUrl(written: string): string | undefined;
  frame(modelPath: string): string;
}

const REMOTE = /^([a-z][a-z\d+.-]*:|\/\/)/i;

/** All the HTML that means something here. The rest stays text. */
const MEANINGFUL_HTML = /(<!--[^]*?(?:-->|$)|<\/?preview(?=[\s/>])(?:"[^"]*"|'[^']*'|[^'">])*>)/i;
const MODEL_PATH = /\smodelpath\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s/>]+))/i;

/** `ingredient.md` as HTML, without its title. */
export function renderDocs(markdown: string, host: DocsHost): string {
  const parser = new MarkdownIt({ html: true });
  const { escapeHtml, unescapeAll } = parser.utils;

  function renderHtml(html: string): string {
    const renderPart = (part: string, index: number): string => {
      if (index % 2 === 0) return escapeHtml(part);
      if (!/^<preview/i.test(part)) return '';
      return host.frame(unescapeAll(MODEL_PATH.exec(part)?.slice(1).join('') ?? ''));
    };
    return html.split(MEANINGFUL_HTML).map(renderPart).join('');
  }

  Object.assign(parser.renderer.rules, {
    html_inline: (tokens, index) => renderHtml(tokens[index]!.content),
    html_block: (tokens, index) => `<p>${renderHtml(tokens[index]!.content)}</p>\n`,
    fence: (tokens, index) =>
      codeBlock(tokens[index]!.content, tokens[index]!.info.trim().split(/\s/)[0]!),
    code_block: (tokens, index) => codeBlock(tokens[index]!.content, ''),
    table_open: () => '<table tabindex="0">',
  } satisfies typeof parser.renderer.rules);

  const tokens = parser.parse(withoutFrontMatter(markdown), {});
  const title = tokens.findIndex(({ type, level }) => type === 'heading_open' && level === 0);
  if (title === 0 || tokens[title]?.tag === 'h1') tokens.splice(title, 3);
  outlineHeadings(tokens);
  for (const { children } of tokens) if (children) redirect(children, host);
  return parser.renderer.render(tokens, parser.options, {});
}

/** Puts the headings below the page's own, with no level skipped, and gives each an anchor. */
function outlineHeadings(tokens: readonly Token[]): void {
  const outer: string[] = [];
  const ids = new Set<string>();
  tokens.forEach((token, index) => {
    if (token.type !== 'heading_open') return;
    while (outer.length > 0 && outer.at(-1)! >= token.tag) outer.pop();
    token.tag = tokens[index + 2]!.tag = `h${Math.min(outer.push(token.tag) + 1, 6)}`;
    const id = kebabCase(tokens[index + 1]!.content);
    if (id && !ids.has(id)) token.attrSet('id', id);
    ids.add(id);
  });
}

/** A link that would break, and a picture from the network, leave only their text. */
function redirect(parts: readonly Token[], host: DocsHost): void {
  let isUnlinked = false;
  for (const part of parts) {
    if (part.type === 'link_open') {
      const href = String(part.attrGet('href'));
      const url = REMOTE.test(href) || href.startsWith('#') ? href : host.localUrl(href);
      if (url) part.attrSet('href', url);
      part.hidden = isUnlinked = !url;
    } else if (part.type === 'link_close') {
      part.hidden = isUnlinked;
    } else if (part.type === 'image') {
      const src = String(part.attrGet('src'));
      const url = src.startsWith('data:') ? src : !REMOTE.test(src) && host.localUrl(src);
      if (url) part.attrSet('src', url);
      else part.type = 'text';
    }
  }
}
