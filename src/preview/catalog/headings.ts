import Slugger from 'github-slugger';
import kebabCase from 'lodash/kebabCase';
import type { Token } from 'markdown-it';
import { plainText } from '../../markdown/plain-text';

/**
 * Takes the heading at `titleAt` out, puts the rest below the page's own with no level skipped,
 * and gives each the id that GitHub does. Gives the id that is left for the page's own.
 */
export function outlineHeadings(tokens: Token[], titleAt: number): string | undefined {
  const slugger = new Slugger();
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
    // Links in the wild have these: `icon-button` beside GitHub's `iconbutton`.
    const alias = kebabCase(inline.content);
    if (!taken.has(alias)) open.meta = { alias };
    taken.add(alias);
  }

  const title = headings.find(({ isTitle }) => isTitle);
  if (title) tokens.splice(titleAt, 3);
  return title && !taken.has(title.id) ? title.id : undefined;
}
