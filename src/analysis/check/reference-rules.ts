// The rules for one reference. Only the first that applies is reported.

import path from 'node:path';
import { STATIC } from '../../assets/public-files';
import type { Task } from '../../async/task';
import { IngredientHasNoSuchEntrypointError, PrivatePathError } from '../../core/model/errors';
import { entryPointsHint } from '../../core/model/hints';
import { isPublic } from '../../core/resolution/inside-ingredient';
import { segmentsBetween } from '../../fs/disk';
import { isTemplateLanguage } from '../../languages';
import { isUrl } from '../../languages/reference';
import { isRelative } from '../../languages/specifier';
import type { Link, SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';
import { asGiven, type IngredientNode } from '../graph/nodes';
import { fullPathOf, ingredientPathFix, type FixableProblem } from './fixes';
import type { Loading } from './loading';
import { problem, type Finding } from './rules';
import { unresolvedChecker } from './unresolved-rules';

/** @param external The specifiers that the application supplies. */
export function referenceChecker(
  graph: ModuleGraph,
  loading: Loading,
  external: readonly string[],
): (source: SourceFile) => Task<FixableProblem[]> {
  const rules = [
    relativePartial,
    rejectedBySdk,
    ambiguousImport,
    pathIntoIngredient,
    unresolvedChecker(graph, loading, external),
  ];
  return function* (source) {
    const problems: FixableProblem[] = [];
    for (const link of source.links) {
      let finding: Finding;
      if (link.reference.isRepeat || !rules.some((rule) => (finding = rule(link, source))))
        continue;
      const [rule, text, specifier] = finding!;
      const fix = rule.startsWith('relative-')
        ? yield* ingredientPathFix(link, source, graph.linker)
        : specifier
          ? { specifier, source, links: [link] }
          : undefined;
      const file = asGiven(source.file, source.owner);
      problems.push({ ...problem(rule, text, file, link.reference), fix });
    }
    return problems;
  };
}

function relativePartial({ reference, target, file }: Link, source: SourceFile): Finding {
  const { language } = source;
  const { kind, specifier } = reference;
  if (kind !== 'partial' || !isRelative(specifier)) return undefined;
  if (!isTemplateLanguage(language) || language.hasRelativeIncludes) return undefined;
  if (target && file && isOthersPrivateFile(target, file, source)) return undefined;
  const advice =
    target && file
      ? `Write "${fullPathOf(target, file, source)}".`
      : 'Write its full ingredient path.';
  return [
    'relative-partial',
    `"${specifier}" is relative, but ${language.label} finds a partial only by its name. ${advice}`,
  ];
}

function rejectedBySdk(link: Link): Finding {
  if (link.status !== 'failed') return undefined;
  const { error, target, reference } = link;
  const { specifier, isUnloaded } = reference;
  if (error instanceof PrivatePathError) {
    return error.rule === 'privacy'
      ? privatePath(specifier, target!)
      : ['unnormalized-path', `"${specifier}" has a ".", ".." or empty segment. ${error.hint}`];
  }
  if (!(error instanceof IngredientHasNoSuchEntrypointError) || isUnloaded) return undefined;
  return [
    'missing-entry-point',
    `${error.message}. Add one, or remove the reference. ${error.hint}`,
  ];
}

function ambiguousImport({ reference, ambiguous }: Link): Finding {
  if (!ambiguous) return undefined;
  const names = ambiguous.map((file) => path.basename(file)).join(' and ');
  return [
    'ambiguous-import',
    `"${reference.specifier}" matches both ${names}, and Sass does not choose. Remove or rename one.`,
  ];
}

function pathIntoIngredient({ reference, via, target, file }: Link, source: SourceFile): Finding {
  const { specifier, kind, isUnloaded } = reference;
  // These rules apply to ingredients, not to the other files of a package.
  if (!source.owner || (via !== 'path' && via !== 'alias') || !target || !file) return undefined;
  if (target.folder === source.owner.folder) return undefined;
  // A `static` folder is not an entry point, but it is served and copied with the assets.
  if (kind === 'url' && segmentsBetween(target.folder, file)[0] === STATIC) return undefined;
  if (isOthersPrivateFile(target, file, source)) return privatePath(specifier, target);
  // Not every tool accepts an ingredient path in a URL, a mock or `require.resolve`.
  if (via === 'alias' || isUrl(kind) || isUnloaded) return undefined;
  const text = `"${specifier}" refers to another ingredient by its file path. Write "${fullPathOf(target, file, source)}".`;
  return ['relative-ingredient', text];
}

function privatePath(specifier: string, { id, ingredient }: IngredientNode): Finding {
  const advice = 'Use one of its entry points, or move the file to an ingredient of its own.';
  return [
    'private-path',
    `"${specifier}" names a private file of "${id}". ${advice} ${entryPointsHint(ingredient)}`,
  ];
}

function isOthersPrivateFile(target: IngredientNode, file: string, { owner }: SourceFile): boolean {
  return (
    target.folder !== owner?.folder &&
    !isPublic(target.ingredient, segmentsBetween(target.folder, file))
  );
}
