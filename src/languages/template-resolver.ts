// How templates refer to files. An engine has no package resolution, so only paths are left.

import path from 'node:path';
import { completions, type LanguageId } from '../core/model/languages';
import { childPath } from '../fs/disk';
import type { Resolver } from './language';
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
      const { kind, specifier } = reference;
      const isData = kind === 'asset';
      const [path, suffix] = isData ? splitUrl(specifier) : [specifier, ''];
      return {
        reference,
        importer,
        path,
        suffix,
        entryPoint: isData ? 'assets' : language,
        isData,
      };
    },

    candidates,

    resolvePath(request, finder) {
      if (!isRelative(request.path)) return undefined;
      const base = path.resolve(request.importer, '..', request.path);
      return finder.firstOf(base, candidates(base, 'partial'));
    },

    explainNotFound: () => [
      'there is no such partial',
      'Name an ingredient of an installed pantry, or give the partial a fallback block.',
    ],
  };
}
