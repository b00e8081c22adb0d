// A `preview.hbs` need not know of the styles and the script that its pantry declares.

import Handlebars from 'handlebars';

const BODY_END = /<\/body>\s*(<\/html>\s*)?$|$/i;

export function withStyles(html: string, url: string | undefined): string {
  const places = [/<(link|style)\b|<\/head>/i, /(?<=^\s*<!doctype[^>]*>)/i, /^/];
  return withTag(html, url, (href) => `<link rel="stylesheet" href="${href}">`, places);
}

export function withScript(html: string, url: string | undefined): string {
  const places = [/<script\b[^>]*\bassets\/index\.js/i, BODY_END];
  return withTag(html, url, (src) => `<script src="${src}"></script>`, places);
}

function withTag(
  html: string,
  url: string | undefined,
  tagOf: (url: string) => string,
  places: readonly RegExp[],
): string {
  if (!url || html.includes(url)) return html;
  const at = places.map((place) => html.search(place)).find((index) => index !== -1)!;
  return html.slice(0, at) + tagOf(Handlebars.escapeExpression(url)) + html.slice(at);
}
