// Works out which names a template or a macro reads, through the templates that it passes its data to.

import memoize from 'lodash/memoize';
import { isTemplateLanguage } from '../../languages';
import type { DataFlow, MacroDefinition, Scope } from '../../languages/data-flow';
import { readSource, unlessUnreadable } from '../../languages/read-source';
import { withLineFeeds, type Position } from '../../languages/reference';
import type { Link, SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';

export interface Reads {
  names: Set<string>;
  /** The names that it may read besides. */
  guesses: Set<string>;
  /** A helper or a custom tag sees the data too. */
  isSeenByCode: boolean;
  /** Another ingredient sees it, which an application may replace. */
  isShared: boolean;
  /** It includes a name that cannot be resolved, which a caller may define inline. */
  hasSlots: boolean;
  /** It uses the data whole, or passes it to something unknown, so any name may be read. */
  isOpen: boolean;
  needsBlock: boolean;
}

/** The data of a scope: its context, or the object in one of its variables. */
export interface DataHolder {
  source: SourceFile;
  scope: Scope;
  variable?: string;
}

export interface FoundMacro {
  source: SourceFile;
  macro: MacroDefinition;
}

interface Visit extends DataHolder {
  shadowed: readonly string[];
  isGuess?: boolean;
  /** Its block comes from a template on the way here, so the outermost caller need not give one. */
  hasBlock?: boolean;
}

export class ReadFinder {
  /** `undefined` for a broken file, and for a language whose parameters are not inferred. */
  readonly flowOf = memoize(({ file, language }: SourceFile): DataFlow | undefined => {
    if (!isTemplateLanguage(language) || !language.dataFlowOf) return undefined;
    return this.graph.cachedRead(`data flow as ${language.id}`, file, () =>
      unlessUnreadable(() => language.dataFlowOf!(withLineFeeds(readSource(file)))),
    );
  });

  readonly #known = new Map<Scope, Map<string | undefined, Reads>>();

  constructor(private readonly graph: ModuleGraph) {}

  readsOf(holder: DataHolder): Reads {
    const known = tableOf(this.#known, holder.scope);
    if (!known.has(holder.variable)) known.set(holder.variable, this.#collect(holder));
    return known.get(holder.variable)!;
  }

  /** The template that a link leads to. */
  targetOf({ file }: Link): SourceFile | undefined {
    return file === undefined ? undefined : this.graph.sources.get(file);
  }

  /** The macro that a name such as `button` or `forms.input` means in a template or its layouts. */
  findMacro(name: string, caller: SourceFile): FoundMacro | undefined {
    const [first, member] = name.split('.');
    const definedIn = (
      source: SourceFile | null | undefined,
      name?: string,
    ): FoundMacro | undefined => {
      const macro = source && this.flowOf(source)?.macros.findLast((it) => it.name === name);
      return macro ? { source, macro } : undefined;
    };
    const sources = new Set([caller]);
    for (const source of sources) {
      const { imports = [], layouts = [], macros = [] } = this.flowOf(source) ?? {};
      const own = macros.filter((each) => each.name === name);
      const [imported, ...others] = imports.filter((each) => each.name === first);
      if (imported) {
        const [target, ...alternatives] = this.#includedAt(source, imported);
        const isCertain =
          own.length + others.length + alternatives.length === 0 && !imported.macro === !!member;
        return isCertain ? definedIn(target, imported.macro ?? member) : undefined;
      }
      if (own.length > 0) return own.length === 1 ? definedIn(source, name) : undefined;
      for (const layout of layouts.flatMap((each) => this.#includedAt(source, each)))
        if (layout) sources.add(layout);
    }
    return undefined;
  }

  /** The templates that a tag may include, with `null` for a name that cannot be resolved, and `undefined` for a computed one. */
  #includedAt(source: SourceFile, { line, column }: Position): (SourceFile | null | undefined)[] {
    const isThere = (it: Position & { kind: string }): boolean =>
      it.kind === 'partial' && it.line === line && it.column === column;
    const links = source.links.filter(({ reference }) => isThere(reference));
    const isComputed = links.length === 0 || source.computed.some(isThere);
    return [
      ...links.map((link) => (link.status === 'missing' ? null : this.targetOf(link))),
      ...(isComputed ? [undefined] : []),
    ];
  }

  #collect(start: DataHolder): Reads {
    const reads = readsOfNames([]);
    const visited = new Map<Scope, Map<string, readonly string[]>>();
    const queue: Visit[] = [{ ...start, shadowed: [] }];
    for (const visit of queue) {
      // A scope is visited again only if that can reveal a name, so this ends even in a cycle.
      const shadowedBefore = tableOf(visited, visit.scope);
      const key = `${visit.variable} ${!visit.isGuess} ${!visit.hasBlock}`;
      const before = shadowedBefore.get(key);
      const shadowed = before?.filter((name) => visit.shadowed.includes(name)) ?? visit.shadowed;
      if (shadowed.length === before?.length) continue;
      shadowedBefore.set(key, shadowed);
      queue.push(...this.#addReads({ ...visit, shadowed }, reads), ...this.#next(visit, reads));
    }
    return reads;
  }

  /** Returns the macros that the variable is passed to. */
  #addReads(visit: Visit, reads: Reads): Visit[] {
    const { source, scope, variable, shadowed } = visit;
    reads.isSeenByCode ||= scope.isSeenByCode;
    reads.needsBlock ||= scope.block === 'required' && !visit.hasBlock;
    return scope.reads.flatMap(({ path, isGuess, passedTo }) => {
      if (variable !== undefined && path[0] !== variable) return [];
      const name = path[variable === undefined ? 0 : 1];
      if (name !== undefined) {
        const isCertain = !isGuess && !visit.isGuess && !shadowed.includes(name);
        (isCertain ? reads.names : reads.guesses).add(name);
        return [];
      }
      const callee = passedTo && this.findMacro(passedTo.macro, source);
      const holder = callee && holderOf(callee, passedTo.parameter);
      reads.isOpen ||= !holder;
      reads.isShared ||= !!holder && holder.source !== source;
      return holder ? { ...visit, ...holder, hasBlock: true } : [];
    });
  }

  /** The other scopes that see the same data. */
  #next(visit: Visit, reads: Reads): Visit[] {
    const { source, scope, variable } = visit;
    const flow = this.flowOf(source)!;
    // A template's own macros see its context.
    const macros = (scope === flow.main ? flow.macros : [])
      .filter(({ parameters }) => variable === undefined || !parameters.includes(variable))
      .map((macro) => ({
        ...visit,
        scope: macro,
        shadowed:
          variable === undefined ? [...visit.shadowed, ...macro.parameters] : visit.shadowed,
        hasBlock: true,
      }));
    const included = scope.includes.flatMap((include) =>
      this.#includedAt(source, include).flatMap((target): Visit[] => {
        const main = target && this.flowOf(target)?.main;
        reads.hasSlots ||= target === null;
        reads.isOpen ||= !main && target !== null;
        if (!main) return [];
        reads.isShared ||= !target.owner || target.owner !== source.owner;
        const isReplaced = variable !== undefined && include.shadowed.includes(variable);
        return [
          {
            source: target,
            scope: main,
            variable,
            shadowed: [...visit.shadowed, ...(variable === undefined ? include.shadowed : [])],
            isGuess: visit.isGuess || include.isGuess || isReplaced,
            hasBlock: visit.hasBlock || include.hasBlock,
          },
        ];
      }),
    );
    return [...macros, ...included];
  }
}

/** The object that a macro gets as one of its arguments. */
export function holderOf(
  { source, macro }: FoundMacro,
  parameter: number | string,
): DataHolder | undefined {
  const variable = macro.parameters.find(
    (name, index) => name === parameter || index === parameter,
  );
  return variable === undefined ? undefined : { source, scope: macro, variable };
}

export function readsOfNames(names: Iterable<string>): Reads {
  return {
    names: new Set(names),
    guesses: new Set(),
    isSeenByCode: false,
    isShared: false,
    hasSlots: false,
    isOpen: false,
    needsBlock: false,
  };
}

function tableOf<Key, Value>(tables: Map<Scope, Map<Key, Value>>, scope: Scope): Map<Key, Value> {
  if (!tables.has(scope)) tables.set(scope, new Map());
  return tables.get(scope)!;
}
