// What a pantry's sources need from the tools of the applications that install it.
// These are not rules: `roux exports` and `check --fix` print them as notes.

import { compareLocations, type FileLocation } from '../../core/model/collections';
import { LANGUAGES } from '../../languages';
import { isPackageUrl } from '../../languages/sass/resolve';
import { isIngredientPath, type SourceFile } from '../graph/link';
import { buildSourcesOf, type ModuleGraph } from '../graph/module-graph';
import { andMore } from './rules';

/** Describes the ingredient paths that `exports` alone does not resolve, for each language. */
export function adapterNotes(
  graph: ModuleGraph,
  formatLocation: (location: FileLocation) => string,
): string[] {
  const sources = publishedSources(graph);
  return LANGUAGES.toReversed().flatMap((language) => {
    const { withoutRoux } = language;
    const [first, ...rest] = sources
      .filter((source) => source.language === language)
      .flatMap(({ file, links }) =>
        links
          .filter((link) => isIngredientPath(link) && withoutRoux?.fails(link.reference))
          .map(({ reference }) => ({ ...reference, file })),
      )
      .sort(compareLocations);
    if (!first) return [];
    return withoutRoux!.explain(`"${first.specifier}" at ${formatLocation(first)}${andMore(rest)}`);
  });
}

/** Whether the pantry's Sass refers to ingredients by `pkg:` URLs. */
export function usesPackageUrls(graph: ModuleGraph): boolean {
  return publishedSources(graph).some(({ links }) =>
    links.some((link) => isIngredientPath(link) && isPackageUrl(link.reference.specifier)),
  );
}

/** The pantry's own files that an application's build loads. */
function publishedSources(graph: ModuleGraph): SourceFile[] {
  return [...new Set(graph.ownNodes.flatMap((node) => buildSourcesOf(node, graph)))];
}
