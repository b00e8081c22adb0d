// Which tool loads a file. What one refuses another takes, and a file may only be named.

import once from 'lodash/once';
import { isModule, isSassLoad } from '../graph/candidates';
import { reachedFrom } from '../graph/digraph';
import { allLinksOf, type Link, type SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';

/** Each answer takes a pass over the survey, so ask only about a file that has a problem. */
export interface Loading {
  /** False for a file that the graph follows just in case. */
  isLoaded(source: SourceFile): boolean;
  isLoadedBySass(source: SourceFile): boolean;
  /** For a CSS file: whether a script brings it in, so that a bundler follows its imports. */
  isBundled(source: SourceFile): boolean;
}

export function loadingOf({ sources, roots, outsideBuild }: ModuleGraph): Loading {
  const filesOf = (links: Pick<Link, 'file'>[]): string[] =>
    links.flatMap(({ file }) => file ?? []);
  const linksOf = (file: string): Link[] => sources.get(file)?.links ?? [];
  const targetsOf = (isWanted: (link: Link) => boolean): string[] =>
    filesOf([...sources.keys()].flatMap(linksOf).filter(isWanted));
  const closure = (starts: Iterable<string>, next: (file: string) => string[]): Set<string> =>
    new Set([...starts, ...reachedFrom(starts, next).keys()]);

  const loaded = once(() =>
    closure(roots, (file) => {
      // A bundler takes in all that a computed name may mean. Node, which runs a model, does not.
      const source = sources.get(file);
      const links = source && !outsideBuild.has(file) ? allLinksOf(source) : linksOf(file);
      return filesOf(links.filter(({ isUnloaded, isData }) => !isUnloaded && !isData));
    }),
  );
  const bySass = once(() => new Set([...roots, ...targetsOf(({ kind }) => isSassLoad(kind))]));
  const bundled = once(() =>
    closure(
      targetsOf(({ kind }) => isModule(kind)),
      (file) => (file.endsWith('.css') ? filesOf(linksOf(file)) : []),
    ),
  );
  return {
    isLoaded: ({ file }) => loaded().has(file),
    isLoadedBySass: ({ file }) => bySass().has(file),
    isBundled: ({ file }) => file.endsWith('.css') && bundled().has(file),
  };
}
