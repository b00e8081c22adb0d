// The rules that are about one reference. The first that applies is the one reported.

import path from 'node:path';
import { STATIC } from '../../assets/public-files';
import { isRelative } from '../graph/candidates';
import type { Link, SourceFile } from '../graph/link';
import { asGiven, type IngredientNode } from '../graph/nodes';
import type { ModuleGraph } from '../graph/module-graph';
import { segmentsBetween } from '../../fs/disk';
import type { Task } from '../../async/task';
import { IngredientHasNoSuchEntrypointError, PrivatePathError } from '../../core/model/errors';
import { entryPointsHint } from '../../core/model/hints';
import { isPublic } from '../../core/resolution/inside-ingredient';
import type { Loading } from './loading';
import { fullPathOf, mendOf, type FixableProblem } from './fixes';
import { missChecker } from './miss-rules';
import { problem, type Finding } from './rules';

/** @param external The names that the application supplies. */
export function referenceChecker(
  survey: ModuleGraph,
  loading: Loading,
  external: readonly string[],
): (source: SourceFile) => Task<FixableProblem[]> {
  const rules = [
    relativePartial,
    refusedPath,
    missingEntryPoint,
    ambiguousImport,
    wayIntoIngredient,
    missChecker(survey, loading, external),
  ];
  return function* (source) {
    const found: FixableProblem[] = [];
    for (const link of source.links) {
      let finding: Finding;
      if (link.isRepeat || !rules.some((rule) => (finding = rule(link, source)))) continue;
      const [rule, text, request] = finding!;
      const mend = rule.startsWith('relative-')
        ? yield* mendOf(link, source, survey.linker)
        : request
          ? { request, source, links: [link] }
          : undefined;
      found.push({ ...problem(rule, text, asGiven(source.file, source.owner), link), mend });
    }
    return found;
  };
}

function relativePartial(link: Link, source: SourceFile): Finding {
  if (link.kind !== 'partial' || !isRelative(link.request)) return undefined;
  const { request, target, file } = link;
  if (target && file && isOthersPrivateFile(target, file, source)) return undefined;
  const mend =
    target && file
      ? `Write "${fullPathOf(target, file, source)}".`
      : 'Write its full ingredient path.';
  return [
    'relative-partial',
    `"${request}" is relative, but Handlebars knows a partial by its name alone. ${mend}`,
  ];
}

function refusedPath({ error, request, target }: Link): Finding {
  if (!(error instanceof PrivatePathError)) return undefined;
  if (error.rule === 'privacy') return privatePath(request, target!);
  return ['unnormalized-path', `"${request}" has a ".", ".." or empty segment. ${error.hint}`];
}

function missingEntryPoint({ error, isUnloaded }: Link): Finding {
  if (!(error instanceof IngredientHasNoSuchEntrypointError) || isUnloaded) return undefined;
  return [
    'missing-entry-point',
    `${error.message}. Add one, or remove the reference. ${error.hint}`,
  ];
}

function ambiguousImport({ request, rivals }: Link): Finding {
  if (!rivals) return undefined;
  const names = rivals.map((file) => path.basename(file)).join(' and ');
  return [
    'ambiguous-import',
    `"${request}" stands for both ${names}, and Sass does not choose. Remove or rename one.`,
  ];
}

function wayIntoIngredient(link: Link, source: SourceFile): Finding {
  const { isFilePath, isAlias, isPublished, request, kind, target, file } = link;
  // These rules bind ingredients, not the files of a package that lie outside every one.
  if (!source.owner || !(isFilePath || isAlias) || isPublished || !target || !file)
    return undefined;
  if (target.folder === source.owner.folder) return undefined;
  // A `static` folder is no entry point, but it is served and copied with the assets.
  if (kind === 'url' && segmentsBetween(target.folder, file)[0] === STATIC) return undefined;
  if (isOthersPrivateFile(target, file, source)) return privatePath(request, target);
  // Not every tool takes an ingredient path for a URL, a mock or `require.resolve`.
  if (isAlias || kind === 'url' || kind === 'css-import' || link.isUnloaded) return undefined;
  const text = `"${request}" reaches another ingredient by the way to its file. Write "${fullPathOf(target, file, source)}".`;
  return ['relative-ingredient', text];
}

function privatePath(request: string, { id, ingredient }: IngredientNode): Finding {
  const mend = 'Use one of its entry points, or move the file to an ingredient of its own.';
  return [
    'private-path',
    `"${request}" names a private file of "${id}". ${mend} ${entryPointsHint(ingredient)}`,
  ];
}

function isOthersPrivateFile(target: IngredientNode, file: string, { owner }: SourceFile): boolean {
  return (
    target.folder !== owner?.folder &&
    !isPublic(target.ingredient, segmentsBetween(target.folder, file))
  );
}
