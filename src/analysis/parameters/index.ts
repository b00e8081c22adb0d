// The parameters of an ingredient: what its template reads, and what its front matter describes.

import memoize from 'lodash/memoize';
import { declaredHelpers, unlessInvalid } from '../../core/declarations/declarations';
import type { PackageRoot } from '../../core/declarations/manifest';
import { declaredEngine } from '../../core/declarations/sources';
import { isRecord } from '../../core/model/arguments';
import { compareStrings } from '../../core/model/collections';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import { usesFractal } from '../../examples';
import { childPath, isFile, pathIn } from '../../fs/disk';
import { memoizedRealPath } from '../../fs/memo';
import { languageOfEntryPoint, templateOf, type TemplateLanguage } from '../../languages';
import { StaticModules } from '../../languages/javascript/evaluate';
import type { Signature } from '../../languages/language';
import { readSource, unlessUnreadable } from '../../languages/read-source';
import { withFallback } from '../../languages/source-error';
import { readFrontMatter } from '../../markdown/front-matter';
import type { SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';
import { holderOf, ReadFinder, readsOfNames, type Reads } from './reads';

export interface Parameter {
  name: string;
  description?: string;
}

export interface TemplateInterface extends Signature {
  /** Sorted by name. */
  parameters: Parameter[];
  /** Whether the template may read a name. It is true for more names than `parameters` has. */
  mayRead(this: void, name: string): boolean;
}

/** What Fractal adds to the data of every variant. */
const FRACTAL_NAMES = ['_self', '_config', '_env', '_target'];

const UNKNOWN: Reads = { ...readsOfNames([]), isOpen: true };

export class ParameterFinder {
  readonly reads: ReadFinder;

  /** `{{year}}` looks like a parameter, but calls the helper if there is one. */
  readonly #helpersOf = memoize((packageRoot: PackageRoot | undefined): string[] => {
    const file = unlessInvalid(() => declaredHelpers(packageRoot));
    if (!file || !isFile(file)) return [];
    return this.graph.cachedRead('helper names', file, () => {
      const exported = withFallback({}, () => new StaticModules(packageRoot!.folder).mainOf(file));
      return Object.keys(isRecord(exported) ? exported : {});
    });
  });

  constructor(private readonly graph: ModuleGraph) {
    this.reads = new ReadFinder(graph);
  }

  /** For an ingredient of the graph's own pantry. */
  parametersOf(ingredient: Ingredient): TemplateInterface {
    const { reads, ...signature } = this.#ofMacro(ingredient) ?? this.#ofTemplate(ingredient);
    const described = this.describedIn(ingredient);
    const implied = usesFractal(this.graph.packageRoot) ? FRACTAL_NAMES : [];
    const inferred = [...reads.names].filter((name) => !implied.includes(name));
    return {
      ...signature,
      parameters: parameterList(inferred, described),
      needsBlock: reads.needsBlock,
      mayRead: (name) =>
        !implied.includes(name) &&
        (reads.isOpen ||
          reads.hasSlots ||
          reads.isSeenByCode ||
          reads.names.has(name) ||
          reads.guesses.has(name) ||
          described.has(name)),
    };
  }

  /** What a template reads from its context. */
  contextReadsOf(source: SourceFile | undefined): Reads {
    const scope = source && this.reads.flowOf(source)?.main;
    if (!scope) return UNKNOWN;
    const reads = this.reads.readsOf({ source, scope });
    if (source.language!.id !== 'handlebars') return reads;
    const { packageRoot } = source.owner ?? {};
    const helpers = this.#helpersOf(packageRoot);
    const names = new Set([...reads.names].filter((name) => !helpers.includes(name)));
    // In `compat` mode, a block also reads the contexts around it.
    const engine = unlessInvalid(() => declaredEngine(packageRoot, 'handlebars'));
    const isOpen = reads.isOpen || 'compat' in (engine?.options ?? {});
    const isSeenByCode = reads.isSeenByCode || names.size < reads.names.size;
    return { ...reads, names, isOpen, isSeenByCode };
  }

  describedIn(ingredient: Ingredient): ReadonlyMap<string, string> {
    const file = childPath(ingredient.path, INGREDIENT_FILE);
    return this.graph.cachedRead('parameters', file, () => describedParameters(ingredient));
  }

  #ofTemplate(ingredient: Ingredient): { reads: Reads } {
    const template = templateOf(ingredient);
    return {
      reads: this.contextReadsOf(template && this.#sourceOf(ingredient, template.filename)),
    };
  }

  /** A macro takes either one object of options, as `button(params)`, or an argument for each. */
  #ofMacro(ingredient: Ingredient): { reads: Reads; objectParameter?: string } | undefined {
    const language =
      templateOf(ingredient)?.language ?? (languageOfEntryPoint('nunjucks') as TemplateLanguage);
    const macro = language.findMacro?.(ingredient);
    if (!macro) return undefined;
    const { filename, name, parameters } = macro;
    const source = this.#sourceOf(ingredient, filename);
    const found = source && this.reads.findMacro(name, source);
    const members = found
      ? this.reads.readsOf(holderOf(found, 0) ?? { source, scope: found.macro })
      : UNKNOWN;
    // A string or a list has a `length` too.
    const isObject = !members.isOpen && [...members.names].some((each) => each !== 'length');
    if (parameters[0] === 'params' || (parameters.length === 1 && isObject))
      return { reads: members, objectParameter: parameters[0] };
    return { reads: { ...readsOfNames(parameters), needsBlock: members.needsBlock } };
  }

  #sourceOf({ path }: Ingredient, filename: string): SourceFile | undefined {
    return this.graph.sources.get(memoizedRealPath(this.graph.memo, pathIn(path, filename)));
  }
}

/** The `parameters` of the front matter. `check` reports a file that cannot be read. */
export function describedParameters({ path }: Ingredient): ReadonlyMap<string, string> {
  const text = unlessUnreadable(() => readSource(childPath(path, INGREDIENT_FILE)));
  return (text?.includes('parameters') && readFrontMatter(text).fields.parameters) || new Map();
}

export function parameterList(
  names: string[],
  described: ReadonlyMap<string, string>,
): Parameter[] {
  return [...new Set([...names, ...described.keys()])]
    .sort(compareStrings)
    .map((name) => (described.get(name) ? { name, description: described.get(name) } : { name }));
}
