import memoize from 'lodash/memoize';
import once from 'lodash/once';
import { reachedFrom } from '../graph/digraph';
import type { SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';

/** Tells if a template that includes `source`, however far up, defines `name` as an inline partial. */
export function inlinePartialTest({
  sources,
}: ModuleGraph): (name: string, source: SourceFile) => boolean {
  const definers = once(() =>
    [...sources.values()].filter((each) => each.inlinePartials.length > 0),
  );
  const included = (file: string): string[] =>
    (sources.get(file)?.links ?? []).flatMap((link) => link.file ?? []);
  const scopeOf = memoize((name: string) => {
    const starts = definers().flatMap(({ file, inlinePartials }) =>
      inlinePartials.includes(name) ? file : [],
    );
    return reachedFrom(starts, included);
  });
  return (name, { file, language }) => language === 'handlebars' && scopeOf(name).has(file);
}
