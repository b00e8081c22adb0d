// The rules that are about one reference. The first that applies is the one reported.

import path from 'node:path';
import type { PantryHome } from '../declarations/manifest';
import { isRelative } from '../graph/file-requests';
import type { Link, SourceFile } from '../graph/link';
import { asGiven, type Member } from '../graph/members';
import type { Survey } from '../graph/survey';
import { segmentsBetween } from '../io/disk';
import { IngredientHasNoSuchEntrypointError, PrivatePathError } from '../model/errors';
import { entryPointsHint } from '../model/hints';
import { getOwn } from '../model/records';
import { explain } from '../model/roux-error';
import { isPublic } from '../resolution/inside-ingredient';
import type { ScanError } from '../scan/reference';
import { inlinePartialTest } from './inline-partials';
import { missExplainer } from './misses';
import { problem, type Problem, type Rule } from './rules';

type Finding = [rule: Rule, text: string] | undefined;

export function syntax({ message, place }: ScanError, file: string): Problem {
  const text = `${message.replace(/\.$/, '')}. Mend the file; until then, what it uses is not checked.`;
  return problem('syntax', text, file, place);
}

export function sourceChecker(
  survey: Survey,
  home: PantryHome | undefined,
): (source: SourceFile) => Problem[] {
  const isInlinePartial = inlinePartialTest(survey);
  const explainMiss = missExplainer(survey, home);

  function unresolved(link: Link, source: SourceFile): Finding {
    if (link.error)
      return ['unresolved', `"${link.request}" cannot be resolved: ${explain(link.error, '. ')}`];
    if (!link.miss || link.hasFallback || isInlinePartial(link.request, source)) return undefined;
    return ['unresolved', explainMiss(link, link.miss, source)];
  }

  const rules = [
    relativePartial,
    refusedPath,
    missingEntryPoint,
    filePathIntoIngredient,
    unresolved,
  ];
  return (source) => {
    const file = asGiven(source.file, source.owner);
    if (source.fault) return [syntax(source.fault, file)];
    return source.links.flatMap((link) => {
      for (const rule of rules) {
        const finding = rule(link, source);
        if (finding) return problem(...finding, file, link);
      }
      return [];
    });
  };
}

function relativePartial(link: Link, source: SourceFile): Finding {
  if (source.language !== 'handlebars' || !isRelative(link.request)) return undefined;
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

function missingEntryPoint({ error }: Link): Finding {
  if (!(error instanceof IngredientHasNoSuchEntrypointError)) return undefined;
  return [
    'missing-entry-point',
    `${error.message}. Add one, or remove the reference. ${error.hint}`,
  ];
}

function filePathIntoIngredient(
  { isFilePath, request, target, file }: Link,
  source: SourceFile,
): Finding {
  // These rules bind ingredients, not the files of a package that lie outside every one.
  if (!source.owner || !isFilePath || !target || !file) return undefined;
  if (target.folder === source.owner.folder) return undefined;
  if (isOthersPrivateFile(target, file, source)) return privatePath(request, target);
  const text = `"${request}" reaches another ingredient by the way to its file. Write "${fullPathOf(target, file, source)}".`;
  return ['relative-ingredient', text];
}

function privatePath(request: string, { id, ingredient }: Member): Finding {
  const mend = 'Use one of its entry points, or move the file to an ingredient of its own.';
  return [
    'private-path',
    `"${request}" names a private file of "${id}". ${mend} ${entryPointsHint(ingredient)}`,
  ];
}

function isOthersPrivateFile(target: Member, file: string, { owner }: SourceFile): boolean {
  return (
    target.folder !== owner?.folder &&
    !isPublic(target.ingredient, segmentsBetween(target.folder, file))
  );
}

/** The name that `source` should have for a file of `target`. */
function fullPathOf(
  { id, folder, ingredient }: Member,
  file: string,
  { language }: SourceFile,
): string {
  const way = segmentsBetween(folder, file).join('/');
  if (way === getOwn(ingredient.entryPoints, language!)?.filename) return id;
  return `${id}/${path.extname(way) === '.hbs' ? way.slice(0, -'.hbs'.length) : way}`;
}
