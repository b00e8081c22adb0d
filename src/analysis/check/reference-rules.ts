// The rules for each import, include and URL.

import path from 'node:path';
import { STATIC } from '../../assets/public-files';
import { getOwn } from '../../core/model/collections';
import { IngredientHasNoSuchEntrypointError, PrivatePathError } from '../../core/model/errors';
import { entryPointsHint } from '../../core/model/hints';
import { isPublic } from '../../core/resolution/inside-ingredient';
import { segmentsBetween } from '../../fs/disk';
import { isTemplateLanguage } from '../../languages';
import { isUrl } from '../../languages/reference';
import { isRelative } from '../../languages/specifier';
import { requestOf, type SourceFile } from '../graph/link';
import { problemAt, type CheckContext, type FixableProblem, type SourceLink } from './context';
import type { Problem, Rule } from './rules';
import { unresolved } from './unresolved-rules';

export function referenceProblems(source: SourceFile, context: CheckContext): FixableProblem[] {
  return source.links.flatMap((link) => referenceProblem({ source, link }, context) ?? []);
}

/** Only the first rule that applies is reported. */
export function referenceProblem(
  at: SourceLink,
  context: CheckContext,
): FixableProblem | undefined {
  if (at.link.reference.isRepeat) return undefined;
  const found =
    relativePartial(at, context) ??
    rejectedBySdk(at) ??
    ambiguousImport(at) ??
    pathIntoIngredient(at);
  return found ?? unresolved(at, context);
}

function relativePartial(at: SourceLink, { graph }: CheckContext): FixableProblem | undefined {
  const { language, owner } = at.source;
  // `createEngine` and `handlebars-loader` resolve those of an application.
  if (graph.isApplication && !owner) return undefined;
  const { kind, specifier } = at.link.reference;
  if (kind !== 'partial' || !isRelative(specifier)) return undefined;
  if (!isTemplateLanguage(language) || language.hasRelativeIncludes) return undefined;
  if (isOthersPrivateFile(at)) return undefined;
  const text = `"${specifier}" is relative, but ${language.label} finds a partial only by its name.`;
  return needsFullPath(at, 'relative-partial', text);
}

function rejectedBySdk(at: SourceLink): Problem | undefined {
  if (at.link.status !== 'failed') return undefined;
  const { error, reference } = at.link;
  if (error instanceof PrivatePathError) {
    const text = `"${reference.specifier}" has a ".", ".." or empty segment. ${error.hint}`;
    return error.rule === 'privacy' ? privatePath(at) : problemAt(at, 'unnormalized-path', text);
  }
  if (!(error instanceof IngredientHasNoSuchEntrypointError) || reference.isResolveOnly)
    return undefined;
  const text = `${error.message}. Add one, or remove the reference. ${error.hint}`;
  return problemAt(at, 'missing-entry-point', text);
}

function ambiguousImport(at: SourceLink): Problem | undefined {
  const { reference, ambiguous } = at.link;
  if (!ambiguous) return undefined;
  const names = ambiguous.map((file) => path.basename(file)).join(' and ');
  const text = `"${reference.specifier}" matches both ${names}, and Sass does not choose. Remove or rename one.`;
  return problemAt(at, 'ambiguous-import', text);
}

/** A reference that reaches into another ingredient without using its ingredient path. */
function pathIntoIngredient(at: SourceLink): FixableProblem | undefined {
  const { reference, via, target, file } = at.link;
  const { specifier, kind, isResolveOnly } = reference;
  const { owner } = at.source;
  if ((via !== 'path' && via !== 'alias') || !target || !file) return undefined;
  // These rules apply between ingredients, not to the other files of a package.
  if (!owner || target.folder === owner.folder) return undefined;
  // A `static` folder is not an entry point, but it is served and copied with the assets.
  if (kind === 'url' && segmentsBetween(target.folder, file)[0] === STATIC) return undefined;
  if (isOthersPrivateFile(at)) return withSeverityFor(at, privatePath(at));
  // Not every tool accepts an ingredient path in a URL, a mock or `require.resolve`.
  if (via === 'alias' || isUrl(kind) || isResolveOnly) return undefined;
  const text = `"${specifier}" refers to another ingredient by its file path.`;
  return withSeverityFor(at, needsFullPath(at, 'relative-ingredient', text));
}

/** Nunjucks and Twig libraries commonly include each other's files by path, and that renders. */
function withSeverityFor({ source }: SourceLink, found: FixableProblem): FixableProblem {
  const isUsual = isTemplateLanguage(source.language) && source.language.hasRelativeIncludes;
  return isUsual ? { ...found, severity: 'warning' } : found;
}

function privatePath(at: SourceLink): Problem {
  const { id, ingredient } = at.link.target!;
  const advice = 'Use one of its entry points, or move the file to an ingredient of its own.';
  const text = `"${at.link.reference.specifier}" names a private file of "${id}". ${advice}`;
  return problemAt(at, 'private-path', `${text} ${entryPointsHint(ingredient)}`);
}

export function isOthersPrivateFile({ source, link: { target, file } }: SourceLink): boolean {
  if (!target || !file || target.folder === source.owner?.folder) return false;
  return !isPublic(target.ingredient, segmentsBetween(target.folder, file));
}

function needsFullPath(at: SourceLink, rule: Rule, text: string): FixableProblem {
  const fullPath = fullPathOf(at);
  if (!fullPath) return problemAt(at, rule, `${text} Write its full ingredient path.`);
  const { suffix } = requestOf(at.link.reference, at.source)!;
  return problemAt(at, rule, `${text} Write "${fullPath}".`, fullPath + suffix);
}

/** The ingredient path for the file that a link resolves to, if that is in an ingredient. */
export function fullPathOf({ source, link: { target, file } }: SourceLink): string | undefined {
  if (!target || !file) return undefined;
  const { language } = source;
  const inside = segmentsBetween(target.folder, file).join('/');
  if (inside === getOwn(target.ingredient.entryPoints, language!.id)?.filename) return target.id;
  const extension = path.extname(inside);
  const isImplied = isTemplateLanguage(language) && extension === language.extensions[0];
  return `${target.id}/${isImplied ? inside.slice(0, -extension.length) : inside}`;
}
