// Finds the file for a name in a template.

import { runSync } from '../async/task';
import { MANIFEST } from '../core/declarations/manifest';
import { completions, type LanguageId } from '../core/model/languages';
import type { Settings } from '../core/resolution/config';
import { importedFileSync, settingsFor } from '../core/resolution/resolve-import';
import { childPath } from '../fs/disk';
import type { Track } from '../fs/file-cache';
import { Memo, memoizedRealPath } from '../fs/memo';
import { FileFinder, type Request, type Resolver } from './resolver';
import { SearchPaths } from './search-paths';
import { isRelative, splitUrl } from './specifier';

export interface TemplateResolver extends Resolver {
  parse(reference: Request['reference'], importer: string): Request;
}

export function templateResolver(
  language: LanguageId,
  explainNotFound: Resolver['explainNotFound'],
): TemplateResolver {
  const candidates: Resolver['candidates'] = (base, kind) =>
    kind === 'asset'
      ? [[base]]
      : [base, childPath(base, 'index')].flatMap((stem) =>
          completions(stem, language).map((file) => [file]),
        );

  return {
    parse(reference, importer) {
      const isAsset = reference.kind === 'asset';
      const [path, suffix] = isAsset ? splitUrl(reference.specifier) : [reference.specifier, ''];
      const isData = isAsset || reference.isData;
      return { reference, importer, path, suffix, entryPoint: language, isData };
    },

    candidates,

    resolvePath: (request, finder) =>
      request.reference.kind !== 'asset' && isRelative(request.path)
        ? finder.besideImporter(request, candidates)
        : undefined,

    explainNotFound,
  };
}

/**
 * For rendering: the real path of the template that an alias, an ingredient path or a load path
 * names, or `null` if there is none. It throws what `resolveRequest` does.
 */
export function findTemplate(
  resolver: TemplateResolver,
  { specifier, importer }: { specifier: string; importer: string | undefined },
  given: Settings,
  track: Track = () => {},
): string | null {
  const memo = given.memo ?? new Memo();
  const settings = { ...settingsFor(importer, given), memo };
  const request = resolver.parse({ kind: 'partial', specifier }, importer ?? '');
  const searchPaths = importer === undefined ? undefined : SearchPaths.of(importer, memo);
  if (searchPaths) {
    const task = searchPaths.resolve(request, resolver, FileFinder.for(memo), settings);
    const { files = [], consulted = [] } = runSync(task, 'resolveRequest') ?? {};
    [childPath(searchPaths.packageRoot.folder, MANIFEST), ...consulted].forEach((it) => track(it));
    if (files[0]) return memoizedRealPath(memo, files[0]);
  }
  return importedFileSync({ request: specifier, key: request.entryPoint, importer }, settings);
}
