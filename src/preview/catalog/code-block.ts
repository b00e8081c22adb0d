import type { HLJSApi, LanguageFn } from 'highlight.js';
import once from 'lodash/once';
import { TEMPLATE_LANGUAGES } from '../../languages';
import { splitHtml, type Tag } from '../../markdown/parser';
import { escapeHtml } from './sanitize-html';

const MAX_HIGHLIGHTED_LENGTH = 100_000;

/** A private instance, since the application may use highlight.js too. */
const highlighter = once((): HLJSApi => {
  const instance = (require('highlight.js/lib/core') as HLJSApi).newInstance();
  const languages = {
    bash: require('highlight.js/lib/languages/bash') as LanguageFn,
    css: require('highlight.js/lib/languages/css') as LanguageFn,
    diff: require('highlight.js/lib/languages/diff') as LanguageFn,
    javascript: require('highlight.js/lib/languages/javascript') as LanguageFn,
    json: require('highlight.js/lib/languages/json') as LanguageFn,
    scss: require('highlight.js/lib/languages/scss') as LanguageFn,
    typescript: require('highlight.js/lib/languages/typescript') as LanguageFn,
    xml: require('highlight.js/lib/languages/xml') as LanguageFn,
    yaml: require('highlight.js/lib/languages/yaml') as LanguageFn,
  };
  for (const [name, language] of Object.entries(languages)) {
    instance.registerLanguage(name, language);
  }
  for (const language of TEMPLATE_LANGUAGES) {
    instance.registerLanguage(language.id, language.grammar());
    const aliases = language.extensions.map((extension) => extension.slice(1));
    instance.registerAliases(aliases, { languageName: language.id });
  }
  instance.registerAliases('sass', { languageName: 'scss' });
  return instance;
});

/** Highlighted code. The browser script adds the copy button. */
export function codeBlock(code: string, language: string): string {
  const text = code.trimEnd();
  const html =
    text.length <= MAX_HIGHLIGHTED_LENGTH && highlighter().getLanguage(language)
      ? highlighter().highlight(text, { language, ignoreIllegals: true }).value
      : escapeHtml(text);
  return blockOf(html);
}

/** Indents HTML without changing its meaning: inline and preformatted text is kept. */
export function indentMarkup(markup: string): string {
  // Only its HTML formatter is loaded, so scripts and styles stay as they are.
  const indent = require('js-beautify/js/src/html') as (html: string, options: object) => string;
  return indent(markup.trimStart(), {
    indent_size: 2,
    max_preserve_newlines: 0,
    extra_liners: [],
    templating: ['none'],
    content_unformatted: ['pre', 'textarea', 'script', 'style'],
  });
}

/** Rendered HTML, indented and highlighted. */
export function markupBlock(markup: string): string {
  if (markup.length > MAX_HIGHLIGHTED_LENGTH) return codeBlock(markup, 'html');
  const indented = indentMarkup(markup);
  if (/<(script|style|textarea)\b/i.test(indented)) return codeBlock(indented, 'html');
  return blockOf(splitHtml(indented).map(highlightPart).join(''));
}

/** Every variant has a block of HTML, and highlight.js would take most of the time of a docs page. */
function highlightPart(part: Tag | string): string {
  if (typeof part === 'string') return escapeHtml(part);
  const { name, source, isClosing, attributes } = part;
  if (name === '') return coloured('comment', source);
  let [html, written] = ['', 0];
  const add = (kind: string, [start, end]: [number, number]): void => {
    html += escapeHtml(source.slice(written, start)) + coloured(kind, source.slice(start, end));
    written = end;
  };
  const nameStart = isClosing ? '</'.length : '<'.length;
  add('name', [nameStart, nameStart + name.length]);
  for (const { nameSpan, valueSpan } of attributes) {
    add('attr', nameSpan);
    if (valueSpan) add('string', valueSpan);
  }
  return html + escapeHtml(source.slice(written));
}

function coloured(kind: string, text: string): string {
  return `<span class="hljs-${kind}">${escapeHtml(text)}</span>`;
}

/** `tabindex` lets keyboard users scroll it. */
function blockOf(html: string): string {
  return `<pre tabindex="0"><code>${html}</code></pre>`;
}
