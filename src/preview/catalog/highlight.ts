import Handlebars from 'handlebars';
import highlighter from 'highlight.js/lib/core';
import type { LanguageFn } from 'highlight.js';

const LONGEST_HIGHLIGHTED = 100_000;

// An instance of our own: the application may use highlight.js too.
const instance = highlighter.newInstance();
for (const name of [
  'bash',
  'css',
  'handlebars',
  'javascript',
  'json',
  'scss',
  'typescript',
  'xml',
]) {
  instance.registerLanguage(name, require(`highlight.js/lib/languages/${name}`) as LanguageFn);
}
instance.registerAliases('sass', { languageName: 'scss' });

/** A block of code as HTML. It takes the keyboard's focus, so that it can be scrolled. */
export function codeBlock(code: string, language: string): string {
  const html =
    code.length <= LONGEST_HIGHLIGHTED && instance.getLanguage(language)
      ? instance.highlight(code.trimEnd(), { language, ignoreIllegals: true }).value
      : Handlebars.escapeExpression(code.trimEnd());
  return `<pre tabindex="0"><code>${html}</code></pre>`;
}
