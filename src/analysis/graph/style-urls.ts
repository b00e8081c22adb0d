import memoize from 'lodash/memoize';
import once from 'lodash/once';
import { urlCandidates, type UrlCandidate } from '../../assets/style-urls';
import { groupIntoMap } from '../../core/model/collections';
import { isSassLoad } from './candidates';
import { reachedFrom } from './digraph';
import { allLinksOf } from './link';
import type { ModuleGraph } from './module-graph';

/**
 * Gives the places where a `url()` may lie if it does not lie beside the sheet that wrote it.
 * They depend on which entry points load that sheet, so only a whole survey can tell.
 */
export function urlPlacesFinder(
  survey: ModuleGraph,
): (url: string, sheet: string) => UrlCandidate[] {
  const { sources, roots, linker } = survey;
  const linksTo = once(() =>
    groupIntoMap(
      [...sources.values()].flatMap((source) =>
        allLinksOf(source).map(({ file, kind }) => ({ from: source.file, to: file, kind })),
      ),
      ({ to }) => to,
    ),
  );
  const loadersOf = (file: string): string[] =>
    (linksTo().get(file) ?? []).filter(({ kind }) => isSassLoad(kind)).map(({ from }) => from);
  const isCompiled = (file: string): boolean =>
    roots.has(file) || (linksTo().get(file) ?? []).some(({ kind }) => !isSassLoad(kind));
  const entriesOf = memoize((sheet: string) =>
    [sheet, ...reachedFrom([sheet], loadersOf).keys()].filter(isCompiled),
  );

  // The linker has looked in the caller's pantries, which may be promises.
  const settings = { ...linker.settings, pantries: undefined };
  return (url, sheet) => [
    ...urlCandidates(url, { writers: [sheet], entries: entriesOf(sheet) }, settings),
  ];
}
