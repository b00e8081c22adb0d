// The parts of a `TemplateLanguage` that are the same for Nunjucks and Twig.

import type { LanguageFn } from 'highlight.js';
import { EXTENSIONS } from '../../core/model/languages';
import type { TemplateLanguage } from '../language';
import { renameString } from '../specifier';
import { templateResolver, type TemplateResolver } from '../template-resolver';
import { callOf, usageOf } from './call';
import { findMacro } from './macros';
import { scanTemplate } from './scan';
import type { TagReader } from './tags';

export interface Dialect {
  id: 'nunjucks' | 'twig';
  label: string;
  reader: TagReader;
  resolver: TemplateResolver;
}

export function includeResolver(id: Dialect['id']): TemplateResolver {
  return templateResolver(id, () => [
    'there is no such template',
    'Name an ingredient of an installed pantry, or declare its folder in "roux.loadPaths" or "roux.aliases".',
  ]);
}

export function jinjaLanguage(
  { id, label, reader, resolver }: Dialect,
  loadEngine: TemplateLanguage['loadEngine'],
): TemplateLanguage {
  return {
    id,
    label,
    extensions: EXTENSIONS[id],
    hasRelativeIncludes: true,
    includeTakesData: false,
    takesAnyExtension: true,
    loadEngine,
    scan: (text) => scanTemplate(text, reader),
    resolverFor: () => resolver,
    findMacro: (ingredient, track) => findMacro(ingredient, id, track),
    grammar: () => require('highlight.js/lib/languages/twig') as LanguageFn,
    rename: ({ span }, renaming, text) => [renameString(span, renaming, text)],
    usage: (ingredient) => usageOf(ingredient, id).tag,
    callFormatter(ingredient) {
      const usage = usageOf(ingredient, id);
      return (sample) => callOf(usage, id, sample);
    },
    scaffold: (_file, { className }) => `<div class="${className}">{{ label }}</div>\n`,
    withoutRoux: {
      fails: () => true,
      explain: (example) => [
        `${label} does not read "exports", so applications need roux/${id} for ${example}.`,
      ],
    },
  };
}
