import type { LanguageFn } from 'highlight.js';
import once from 'lodash/once';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { EXTENSIONS } from '../../core/model/languages';
import type { TemplateLanguage } from '../language';
import { renameString } from '../specifier';
import { partialCall } from './call';
import { partialResolver } from './resolver';

/** A segment that Handlebars reads as a literal or a keyword, even inside a path. */
const NOT_A_NAME = /(^|\/)(-?\d+|true|false|null|undefined|this|else|as)(\/|$)/;

const scanner = once(() => require('./scan') as typeof import('./scan'));

export const handlebars: TemplateLanguage = {
  id: 'handlebars',
  label: 'Handlebars',
  extensions: EXTENSIONS.handlebars,
  hasRelativeIncludes: false,
  takesAnyExtension: false,
  includeTakesData: true,
  scan: (text) => scanner().scanHandlebars(text),
  dataFlowOf: (text) => (require('./data-flow') as typeof import('./data-flow')).dataFlowOf(text),
  resolverFor: () => partialResolver,
  grammar: () => require('highlight.js/lib/languages/handlebars') as LanguageFn,
  toModule: (file, host) =>
    (require('./precompile') as typeof import('./precompile')).toModule(file, host),
  loadEngine: () => (require('./engine') as typeof import('./engine')).engine,

  rename({ span, closingSpan }, renaming, text) {
    return (closingSpan ? [span, closingSpan] : [span]).map(([start, end]) =>
      `"'[`.includes(text[start - 1]!)
        ? renameString([start, end], renaming, text)
        : { start, end, text: partialName(renaming.newPath) },
    );
  },

  usage: (ingredient) => `{{> ${partialName(ingredientPathOf(ingredient))}}}`,
  callFormatter: (ingredient) => (sample) =>
    partialCall(partialName(ingredientPathOf(ingredient)), sample),
  scaffold: (_file, { className }) => `<div class="${className}">{{label}}</div>\n`,

  withoutRoux: {
    fails: () => true,
    explain: (example) => [
      `Handlebars does not read "exports", so applications need roux for ${example}.`,
    ],
  },
};

/** Quotes a partial's name where it has to be: `ui/button`, but `"ui/errors/404"`. */
function partialName(name: string): string {
  const isPlain = /^@?[\w-]+(\/[\w-]+)*$/.test(name) && !NOT_A_NAME.test(name.replace('@', ''));
  return isPlain ? name : `"${name.replaceAll('"', '\\"')}"`;
}
