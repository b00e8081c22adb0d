// Which tool loads a file. That matters because one tool accepts what another rejects.

import memoize from 'lodash/memoize';
import once from 'lodash/once';
import { isModule, isSassLoad, type ReferenceKind } from '../../languages/reference';
import { reachedFrom } from '../graph/digraph';
import { allLinksOf, type Link, type SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';

/** The first call of each method takes a pass over the graph, so ask only about files with a problem. */
export interface Loading {
  /** False for a file that is only named, as by `require.resolve`. */
  isLoaded(source: SourceFile): boolean;
  isLoadedBySass(source: SourceFile): boolean;
  /** Whether a script imports this CSS file, so that a bundler follows its imports. */
  isBundled(source: SourceFile): boolean;
  /** Whether a template that includes this one, directly or not, defines `name` as an inline partial. */
  hasInlinePartial(source: SourceFile, name: string): boolean;
}

export function loadingOf({ sources, roots, outsideBuild }: ModuleGraph): Loading {
  const filesOf = (links: Link[]): string[] => links.flatMap(({ file }) => file ?? []);
  const linksOf = (file: string): Link[] => sources.get(file)?.links ?? [];
  const targetsOf = (isKind: (kind: ReferenceKind) => boolean): string[] =>
    filesOf([...sources.keys()].flatMap(linksOf).filter(({ reference }) => isKind(reference.kind)));
  const closure = (starts: Iterable<string>, next: (file: string) => string[]): Set<string> =>
    new Set([...starts, ...reachedFrom(starts, next).keys()]);

  const loaded = once(() =>
    closure(roots, (file) => {
      // A bundler includes every match of a computed specifier. Node, which runs a model, does not.
      const source = sources.get(file);
      const links = source && !outsideBuild.has(file) ? allLinksOf(source) : linksOf(file);
      return links.flatMap((link) =>
        link.status === 'file' && !link.isData && !link.reference.isUnloaded ? link.file : [],
      );
    }),
  );
  const bySass = once(() => new Set([...roots, ...targetsOf(isSassLoad)]));
  const bundled = once(() =>
    closure(targetsOf(isModule), (file) => (file.endsWith('.css') ? filesOf(linksOf(file)) : [])),
  );
  const withInlinePartials = once(() =>
    [...sources.values()].filter((each) => each.inlinePartials.length > 0),
  );
  const scopeOf = memoize((name: string) => {
    const definers = withInlinePartials().filter((each) => each.inlinePartials.includes(name));
    const starts = definers.map(({ file }) => file);
    return reachedFrom(starts, (file) => filesOf(linksOf(file)));
  });
  return {
    isLoaded: ({ file }) => loaded().has(file),
    isLoadedBySass: ({ file }) => bySass().has(file),
    isBundled: ({ file }) => file.endsWith('.css') && bundled().has(file),
    hasInlinePartial: ({ file }, name) => scopeOf(name).has(file),
  };
}
