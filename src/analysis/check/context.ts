// What the rules share during one check.

import { TimeSlice } from '../../async/task';
import type { CheckSettings } from '../../core/declarations/declarations';
import { contains, realPath, segmentsBetween } from '../../fs/disk';
import { isModule, isSassLoad, type ReferenceKind } from '../../languages/reference';
import { reachedFrom } from '../graph/digraph';
import { allLinksOf, type Link, type SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';
import { asGiven } from '../graph/nodes';
import { problem, type Problem, type Rule } from './rules';

/** A resolved reference, and the file that it is written in. */
export interface SourceLink {
  source: SourceFile;
  link: Link;
}

export interface Fix extends SourceLink {
  /** The new specifier, with its query and fragment. It is not yet escaped or quoted. */
  specifier: string;
}

export interface FixableProblem extends Problem {
  /** A proposal. `check --fix` tests that it is safe before applying it. */
  fix?: Fix;
  /** An application's code may supply the missing template, so a build goes on without it. */
  mayBeSupplied?: boolean;
}

/** @param specifier What to write instead, if that is known. */
export function problemAt(
  { source, link }: SourceLink,
  rule: Rule,
  text: string,
  specifier?: string,
): FixableProblem {
  const found = problem(rule, text, asGiven(source.file, source.owner), link.reference);
  return specifier ? { ...found, fix: { source, link, specifier } } : found;
}

/**
 * The graph, and which tool loads each of its files: one tool accepts what another rejects.
 * Finding that out takes a pass over the graph, so ask only about files with a problem.
 */
export class CheckContext {
  readonly slice = new TimeSlice();
  readonly #cache = new Map<string, unknown>();

  constructor(
    readonly graph: ModuleGraph,
    readonly checkSettings: CheckSettings,
  ) {}

  /** Runs `compute` once for each key. */
  cached<T>(key: string, compute: () => T): T {
    if (!this.#cache.has(key)) this.#cache.set(key, compute());
    return this.#cache.get(key) as T;
  }

  /** Problems in another package are for its own check to report. */
  isOwn({ file, owner }: SourceFile): boolean {
    const { packageRoot, pantry, isApplication, roots } = this.graph;
    if (isApplication && roots.has(file)) return true;
    if (owner) return owner.isOwn;
    const folder = this.cached('folder', () => realPath(packageRoot?.folder ?? pantry.path));
    return contains(folder, file) && !segmentsBetween(folder, file).includes('node_modules');
  }

  /** False for a file that is only named, as by `require.resolve`. */
  isReachable({ file }: SourceFile): boolean {
    const { roots, sources, outsideBuild } = this.graph;
    const loadedBy = (importer: string): string[] => {
      const source = sources.get(importer);
      if (!source) return [];
      // A bundler includes every match of a computed specifier. Node, which runs a model, does not.
      const links = outsideBuild.has(importer) ? source.links : allLinksOf(source);
      return links.flatMap((link) =>
        link.status === 'file' && !link.isData && !link.reference.isResolveOnly ? link.file : [],
      );
    };
    return roots.has(file) || this.cached('loaded', () => reachedFrom(roots, loadedBy)).has(file);
  }

  isLoadedBySass({ file }: SourceFile): boolean {
    const imported = this.cached('sass', () => this.#targetsOf(isSassLoad));
    return this.graph.roots.has(file) || imported.has(file);
  }

  /** Whether a script imports this CSS file, so that a bundler follows its imports. */
  isBundled({ file }: SourceFile): boolean {
    if (!file.endsWith('.css')) return false;
    const direct = this.cached('modules', () => this.#targetsOf(isModule));
    const indirect = this.cached('bundled', () =>
      reachedFrom(direct, (each) => (each.endsWith('.css') ? this.#importsOf(each) : [])),
    );
    return direct.has(file) || indirect.has(file);
  }

  /** Whether a template that includes this one, directly or not, defines `name` as an inline partial. */
  hasInlinePartial({ file }: SourceFile, name: string): boolean {
    const definers = this.cached('definers', () =>
      [...this.graph.sources.values()].filter((each) => each.inlinePartials.length > 0),
    );
    const scope = this.cached(`inline partial ${name}`, () => {
      const starts = definers.flatMap((it) => (it.inlinePartials.includes(name) ? it.file : []));
      return reachedFrom(starts, (each) => this.#importsOf(each));
    });
    return scope.has(file);
  }

  #importsOf(file: string): string[] {
    return this.graph.sources.get(file)?.links.flatMap((link) => link.file ?? []) ?? [];
  }

  #targetsOf(isKind: (kind: ReferenceKind) => boolean): Set<string> {
    const links = [...this.graph.sources.values()].flatMap((source) => source.links);
    return new Set(links.flatMap(({ file, reference }) => (isKind(reference.kind) && file) || []));
  }
}
