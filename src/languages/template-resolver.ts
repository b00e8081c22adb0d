// Resolves a template's relative includes. Ingredient paths are resolved by core/resolution.

import { completions, type LanguageId } from '../core/model/languages';
import { childPath } from '../fs/disk';
import type { Resolver } from './resolver';
import { isRelative, splitUrl } from './specifier';

export function templateResolver(language: LanguageId): Resolver {
  const candidates: Resolver['candidates'] = (base, kind) =>
    kind === 'asset'
      ? [[base]]
      : [base, childPath(base, 'index')].flatMap((stem) =>
          completions(stem, language).map((file) => [file]),
        );

  return {
    parse(reference, importer) {
      const isData = reference.kind === 'asset';
      const [path, suffix] = isData ? splitUrl(reference.specifier) : [reference.specifier, ''];
      return { reference, importer, path, suffix, entryPoint: language, isData };
    },

    candidates,

    resolvePath: (request, finder) =>
      !request.isData && isRelative(request.path)
        ? finder.besideImporter(request, candidates)
        : undefined,

    explainNotFound: () => [
      'there is no such partial',
      'Name an ingredient of an installed pantry, or give the partial a fallback block.',
    ],
  };
}
