// Turns a Markdown file into HTML, with placeholders for its links, images and previews.

import path from 'node:path';
import Slugger from 'github-slugger';
import kebabCase from 'lodash/kebabCase';
import once from 'lodash/once';
import upperFirst from 'lodash/upperFirst';
import type { Env, Token } from 'markdown-it';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import { childPath } from '../../fs/disk';
import { readFrontMatter } from '../../markdown/front-matter';
import { linkedDocsOf } from '../../markdown/linked-docs';
import { parser, readMarkdown, tagsIn } from '../../markdown/parser';
import {
  ALERT,
  findTitleHeading,
  isProse,
  plainText,
  proseOf,
  summaryOf,
  TASK,
  type Summary,
} from '../../markdown/summary';
import type { BuildCache } from '../render/build-cache';
import { codeBlock } from './code-block';
import { attribute, escapeHtml, HtmlSanitizer, type Chunk } from './sanitize-html';

/** No ingredient's name starts with a slash, so this cannot be an ingredient's scope. */
const CACHE_SCOPE = '/docs';

/** A parsed `ingredient.md` or README. */
export interface Article extends Summary {
  file: string;
  /** The id for the page's `<h1>`. */
  titleId: string | undefined;
  /** The opening paragraph, if it is prose. */
  intro: Chunk[];
  /** Everything after the title and the intro. */
  body: Chunk[];
  /** The visible text, for search. */
  prose: string;
  /** The source, with its front matter blanked out. */
  markdown: string;
  /** The file that the front matter's `docs` names. Its URLs are relative to itself. */
  continuation?: Article;
}

/** An ingredient's `ingredient.md`. If it has no title, the folder's name is used. */
export function loadDocs({ path: folder }: Ingredient, cache: BuildCache): Promise<Article> {
  const file = childPath(folder, INGREDIENT_FILE);
  return cache.get(CACHE_SCOPE, file, (track) => {
    track(file);
    const slugger = new Slugger();
    const own = parseArticle(readMarkdown(file), file, slugger);
    const linked = linkedDocsOf(folder, own, track);
    const continuation = linked.file
      ? parseArticle(readMarkdown(linked.file), linked.file, slugger, own.title)
      : undefined;
    return {
      ...own,
      continuation,
      error: own.error ?? linked.error,
      title: own.title || continuation?.title || path.basename(folder),
      titleId: own.titleId ?? continuation?.titleId,
      description: own.description || (continuation?.description ?? ''),
      prose: own.prose + (continuation?.prose ?? ''),
    };
  });
}

export function loadArticle(file: string, cache: BuildCache): Promise<Article> {
  return cache.get(CACHE_SCOPE, file, (track) => {
    track(file);
    return parseArticle(readMarkdown(file), file);
  });
}

/** The last two parameters are for a file that continues another on the same page. */
export function parseArticle(
  text: string,
  file: string,
  slugger = new Slugger(),
  pageTitle = '',
): Article {
  const frontMatter = readFrontMatter(text);
  const markdown = frontMatter.body;
  const env: Env = {};
  const tokens = parser.parse(markdown, env);
  const summary = summaryOf(frontMatter, tokens);
  const prose = proseOf(tokens);

  // If the page has its title already, an opening `##` is an ordinary section.
  const titleAt = findTitleHeading(tokens);
  const isTitle = !(frontMatter.fields.title ?? pageTitle) || tokens[titleAt]?.tag === 'h1';
  const titleId = rewriteHeadings(tokens, isTitle ? titleAt : -1, slugger);

  const [first, inline] = tokens;
  const hasIntro =
    first?.type === 'paragraph_open' &&
    isProse(inline!.children!) &&
    !/<preview/i.test(inline!.content);
  const intro = renderTokens(tokens.splice(0, hasIntro ? 3 : 0), env);
  return { ...summary, file, titleId, intro, body: renderTokens(tokens, env), prose, markdown };
}

/**
 * Removes the title heading, and returns its id. The other headings get GitHub's ids, and levels
 * from `<h2>` down with none skipped.
 */
function rewriteHeadings(tokens: Token[], titleAt: number, slugger: Slugger): string | undefined {
  const headings = tokens.flatMap((open, index) => {
    if (open.type !== 'heading_open') return [];
    const [inline, close] = [tokens[index + 1]!, tokens[index + 2]!];
    const id = slugger.slug(plainText(inline.children!));
    return { open, inline, close, id, isTitle: index === titleAt };
  });
  const sections = headings.filter(({ isTitle }) => !isTitle);
  const taken = new Set(['', ...sections.map(({ id }) => id)]);

  const outer: string[] = [];
  for (const { open, inline, close, id } of sections) {
    while (outer.length > 0 && outer.at(-1)! >= open.tag) outer.pop();
    open.tag = close.tag = `h${Math.min(outer.push(open.tag) + 1, 6)}`;
    if (id) open.attrSet('id', id);
    // Existing links use kebab-case ids too: `#icon-button` as well as GitHub's `#iconbutton`.
    const alias = kebabCase(inline.content);
    if (!taken.has(alias)) open.meta = { alias };
    taken.add(alias);
  }

  const title = headings.find(({ isTitle }) => isTitle);
  if (title) tokens.splice(titleAt, 3);
  return title && !taken.has(title.id) ? title.id : undefined;
}

function renderTokens(blocks: Token[], env: Env): Chunk[] {
  const html = new HtmlSanitizer();
  const chunks: Chunk[] = [];
  let line = 1;

  function write(tokens: Token[]): void {
    const closed = closedTags(tokens);
    tokens.forEach((token, index) => {
      if (token.map) line = token.map[0] + 1;
      if (token.nesting === 1) html.enter();
      if (token.nesting === -1) chunks.push(html.leave());
      if (token.type === 'inline') write(token.children!);
      else for (const chunk of render(tokens, index, closed)) chunks.push(chunk);
    });
  }

  function render(tokens: Token[], index: number, closed: ReadonlySet<string>): Chunk[] {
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
        return [lazyCodeBlock(content, /[\w+#-]+/.exec(token.info)?.[0] ?? '')];
      case 'link_open':
        return [`<a${title}`, { kind: 'href', url, line, source: url }, '>'];
      case 'image': {
        const alt = plainText(token.children!);
        return [{ kind: 'image', url, alt, attributes: title, line, source: url }];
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
  chunks.push(html.leave());
  return joinStrings(chunks);
}

/** A separate function, so that the closure does not keep all the tokens in memory. */
function lazyCodeBlock(code: string, language: string): Chunk {
  return once(() => codeBlock(code, language));
}

function closedTags(tokens: readonly Token[]): Set<string> {
  const closing = tokens.filter(
    ({ type, content }) => type === 'html_inline' && content[1] === '/',
  );
  return new Set(closing.flatMap(({ content }) => tagsIn(content).map(({ name }) => name)));
}

/** Removes a marker, such as `[x]`, from the start of a quote or list item. Returns its capture. */
function takeMarker(tokens: readonly Token[], index: number, marker: RegExp): string | undefined {
  if (tokens[index + 1]!.type !== 'paragraph_open') return undefined;
  const { content, children } = tokens[index + 2]!;
  const [matched, captured] = marker.exec(content) ?? [];
  const [first, second] = children!;
  if (!matched || first?.type !== 'text') return undefined;
  first.content = first.content.slice(matched.trimEnd().length).trimStart();
  if (first.content === '' && second?.type.endsWith('break')) children!.splice(1, 1);
  return captured;
}

function calloutOpening(tokens: readonly Token[], index: number): string | undefined {
  const kind = takeMarker(tokens, index, ALERT)?.toLowerCase();
  return (
    kind &&
    `<blockquote class="callout callout-${kind}"><p class="callout-title">${upperFirst(kind)}</p>`
  );
}

function taskOpening(tokens: readonly Token[], index: number): string | undefined {
  const marker = takeMarker(tokens, index, TASK);
  const state = marker === ' ' ? 'aria-label="To do"' : 'aria-label="Done" checked';
  return marker && `<li class="task"><input type="checkbox" ${state} disabled>`;
}

/** Joins adjacent strings, which saves memory and time on each request. */
function joinStrings(chunks: readonly Chunk[]): Chunk[] {
  const runs: (string[] | Exclude<Chunk, string>)[] = [];
  for (const chunk of chunks) {
    const last = runs.at(-1);
    if (typeof chunk !== 'string') runs.push(chunk);
    else if (Array.isArray(last)) last.push(chunk);
    else runs.push([chunk]);
  }
  return runs.map((run) => (Array.isArray(run) ? run.join('') : run));
}
