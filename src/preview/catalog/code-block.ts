import type { HLJSApi, LanguageFn } from 'highlight.js';
import once from 'lodash/once';
import { splitHtml, type Tag } from '../../markdown/tags';
import { escapeHtml } from './pieces';

const LONGEST_HIGHLIGHTED = 100_000;

/** A value with its `=`, a name, or the tag's end. */
const IN_TAG = /=\s*("[^"]*"|'[^']*'|[^\s>]+)|[^\s=/>]+|>/g;

/** An instance of our own: the application may use highlight.js too. */
const highlighter = once((): HLJSApi => {
  const instance = (require('highlight.js/lib/core') as HLJSApi).newInstance();
  const languages = {
    bash: require('highlight.js/lib/languages/bash') as LanguageFn,
    css: require('highlight.js/lib/languages/css') as LanguageFn,
    diff: require('highlight.js/lib/languages/diff') as LanguageFn,
    handlebars: require('highlight.js/lib/languages/handlebars') as LanguageFn,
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
  instance.registerAliases('sass', { languageName: 'scss' });
  return instance;
});

/** It takes the keyboard's focus, so that it can be scrolled. The browser adds a copy button. */
export function codeBlock(code: string, language: string): string {
  const text = code.trimEnd();
  const html =
    text.length <= LONGEST_HIGHLIGHTED && highlighter().getLanguage(language)
      ? highlighter().highlight(text, { language, ignoreIllegals: true }).value
      : escapeHtml(text);
  return blockOf(html);
}

/** No space is added between inline elements, and preformatted text stays as it is. */
export function markupBlock(markup: string): string {
  if (markup.length > LONGEST_HIGHLIGHTED) return codeBlock(markup, 'html');
  // The part for HTML alone, which leaves scripts and styles as they are.
  const indent = require('js-beautify/js/src/html') as (html: string, options: object) => string;
  const indented = indent(markup.trimStart(), {
    indent_size: 2,
    max_preserve_newlines: 0,
    extra_liners: [],
    templating: ['none'],
    content_unformatted: ['pre', 'textarea', 'script', 'style'],
  });
  if (/<(script|style|textarea)\b/i.test(indented)) return codeBlock(indented, 'html');
  return blockOf(splitHtml(indented).map(highlightPart).join(''));
}

/** Every variant has a block, and highlight.js would take most of the time of a docs page. */
function highlightPart(part: Tag | string): string {
  if (typeof part === 'string') return escapeHtml(part);
  if (part.name === '') return coloured('comment', part.source);
  const opening = part.isClosing ? '</' : '<';
  const end = opening.length + part.name.length;
  const name = coloured('name', part.source.slice(opening.length, end));
  const rest = part.source.slice(end).replace(IN_TAG, (text, value?: string) => {
    if (text === '>') return escapeHtml(text);
    return value
      ? text.slice(0, -value.length) + coloured('string', value)
      : coloured('attr', text);
  });
  return escapeHtml(opening) + name + rest;
}

function coloured(kind: string, text: string): string {
  return `<span class="hljs-${kind}">${escapeHtml(text)}</span>`;
}

function blockOf(html: string): string {
  return `<pre tabindex="0"><code>${html}</code></pre>`;
}
