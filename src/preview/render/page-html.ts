// The HTML that a preview puts around an ingredient's own.

import escape from 'lodash/escape';

/** The URLs of style sheets and scripts, in the order that they load in. */
export interface PageAssets {
  styles: string[];
  scripts: string[];
}

const DOCTYPE = /^\s*(<!--((?!-->)[^])*-->\s*)*<!doctype\b[^>]*>/i;
const BODY_END = /<\/body>\s*(<\/html>\s*)?$|$/i;

const SLOT_STYLE =
  'display:block;padding:1em;border:1px dashed;font:14px/1.4 monospace;text-align:center';

const linkTag = (url: string): string => `<link rel="stylesheet" href="${escape(url)}">`;
const scriptTag = (url: string): string => `<script src="${escape(url)}"></script>`;

export function emptySlot(name: string): string {
  return `<span data-roux-slot="${escape(name)}" style="${SLOT_STYLE}">Empty slot: ${escape(name)}</span>`;
}

export function isDocument(html: string): boolean {
  return DOCTYPE.test(html);
}

/** Whether a whole document may have been put inside the page. */
export function hasInnerDoctype(html: string): boolean {
  return /<!doctype\b/i.test(html.replace(DOCTYPE, ''));
}

/** The page of an ingredient that has no page template. */
export function defaultPage(
  title: string,
  markup: string,
  { styles, scripts }: PageAssets,
): string {
  return `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${escape(title)}</title>
  <link rel="icon" href="data:,">
  <style>:where(body) { margin: 24px; }</style>
${styles.map((url) => `  ${linkTag(url)}\n`).join('')}</head>
<body>
${markup}
${scripts.map((url) => `${scriptTag(url)}\n`).join('')}</body>
</html>
`;
}

/** Adds those that the page does not load yet. They go before the page's own, which may override them. */
export function withUrls(html: string, { styles, scripts }: PageAssets): string {
  const tagsOf = (urls: string[], tagOf: (url: string) => string): string =>
    urls
      .filter((url) => !html.includes(url))
      .map(tagOf)
      .join('');
  const inHead = html.search(/<(link|style)\b|<\/head>/i);
  const styled = insert(
    html,
    inHead === -1 ? (DOCTYPE.exec(html)?.[0].length ?? 0) : inHead,
    tagsOf(styles, linkTag),
  );
  const ownScript = styled.search(/<script\b[^>]*\bassets\/index\.js/i);
  return insert(
    styled,
    ownScript === -1 ? styled.search(BODY_END) : ownScript,
    tagsOf(scripts, scriptTag),
  );
}

function insert(html: string, index: number, tags: string): string {
  return html.slice(0, index) + tags + html.slice(index);
}
