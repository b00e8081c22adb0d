// The rules for a reference that cannot be resolved. They say why, and what was probably meant.

import path from 'node:path';
import { urlPathOf } from '../../assets/url-path';
import { runSync } from '../../async/task';
import { isExternal } from '../../core/declarations/declarations';
import { declaredPackages, MANIFEST } from '../../core/declarations/manifest';
import { getOwn } from '../../core/model/collections';
import { nearestName } from '../../core/model/hints';
import { splitRequest } from '../../core/model/ingredient-path';
import { formatError } from '../../core/model/roux-error';
import { ingredientHint, matchRequest } from '../../core/resolution/lookup';
import { contains, entriesIn, isFile, segmentsBetween } from '../../fs/disk';
import { isTemplateLanguage } from '../../languages';
import { isModule } from '../../languages/reference';
import { isRelative } from '../../languages/specifier';
import { MISSING_VIEW_ADVICE } from '../../languages/views';
import { isUnresolved, requestOf, type NotFound, type SourceFile } from '../graph/link';
import { urlCandidatesIn, type ModuleGraph } from '../graph/module-graph';
import { memoizedIngredientNames } from '../graph/packages';
import { problemAt, type CheckContext, type FixableProblem, type SourceLink } from './context';

const SUGGESTION = 'Did you mean';
const CREATE_IT = 'Create it, or correct the path.';

export function unresolved(at: SourceLink, context: CheckContext): FixableProblem | undefined {
  const { source, link } = at;
  const { specifier, kind, hasFallback, isResolveOnly } = link.reference;
  if (!isUnresolved(link) || isExternal(specifier, context.checkSettings.external))
    return undefined;
  if (isModule(kind) && (hasFallback || isResolveOnly)) return undefined;
  const because = (why: string): FixableProblem =>
    problemAt(at, 'unresolved', `"${specifier}" cannot be resolved: ${why}`);
  if (link.status === 'failed') return because(formatError(link.error, '. '));
  if (link.configError) return because(formatError(link.configError, '. '));
  const isForBrowser = kind === 'url' || (kind === 'css-import' && !context.isBundled(source));
  if (isForBrowser) return deadUrl(at, context);
  if (kind === 'partial' && context.hasInlinePartial(source, specifier)) return undefined;

  const [cause, advice] = explain(link.miss, at, context);
  const why = `${cause}. ${advice}`;
  // A `declare module` that roux does not read may supply a package's types.
  if (kind === 'type' && (link.miss.kind === 'package' || link.miss.kind === 'subpath')) {
    const text = `"${specifier}" has no types, unless they are declared: ${why}`;
    return problemAt(at, 'unresolved-type', text);
  }
  const isView = kind === 'partial' && context.graph.isApplication;
  const lacksPackage = isView && link.miss.kind === 'package';
  const lacksPantry = lacksPackage && isLikeIngredientPath(at, context);
  if (!hasFallback) return { ...because(why), mayBeSupplied: lacksPackage && !lacksPantry };

  // A plain name with a fallback is a slot, even if it is close to an ingredient's name.
  const isMisspelt = advice.startsWith(SUGGESTION) && specifier.includes('/');
  const found = problemAt(
    at,
    'misspelt-partial',
    `"${specifier}" always renders its fallback: ${why}`,
  );
  // In an application's Handlebars, a block is how a page uses a layout or a container.
  const isBlock = isView && !source.owner && source.language!.id === 'handlebars';
  if (isBlock && (isMisspelt || lacksPantry)) return { ...found, severity: 'error' };
  return isMisspelt || (isBlock && link.reference.wrapsTemplate) ? found : undefined;
}

/** For a name in an application whose package is not installed. Twig's namespaces start with `@` too. */
function isLikeIngredientPath({ source, link }: SourceLink, { graph }: CheckContext): boolean {
  const { specifier } = link.reference;
  return /^@[^/]+\/[^/]+\/[^.]+$/.test(specifier) || !!nearestPantry(specifier, source, graph);
}

/** A browser loads a URL, so a build may pass without the file. That makes this only a warning. */
function deadUrl(at: SourceLink, context: CheckContext): FixableProblem | undefined {
  const { source, link } = at;
  const { specifier, kind } = link.reference;
  const { path: written, suffix } = requestOf(link.reference, source)!;
  const isStyle = source.language?.id === 'sass';
  // A server may supply a style sheet, and a script may name a folder.
  if (kind === 'css-import' && !isRelative(written)) return undefined;
  if (!isStyle && path.extname(written) === '') return undefined;

  const candidatesOf = context.cached('URL candidates', () => urlCandidatesIn(context.graph));
  const candidates = isStyle ? candidatesOf(specifier, source.file) : [];
  const [found, ...others] = candidates.filter(({ file }) => isFile(file));
  if (!found) {
    const base =
      link.miss?.kind === 'file' ? link.miss.base : path.resolve(source.file, '..', written);
    const nearest = nearestFile(written, base);
    const advice = suggest(nearest && nearest + suffix) ?? CREATE_IT;
    const text = `"${specifier}" cannot be resolved: there is no such file. ${advice}`;
    return problemAt(at, 'dead-url', text);
  }
  if (found.by !== 'preview') return undefined;
  const segments = segmentsBetween(path.dirname(source.file), found.file);
  const fixed = urlPathOf(segments.join('/')) + suffix;
  const text = `"${specifier}" is relative to the assets folder, where only a preview looks. Write "${fixed}".`;
  // A style sheet that several ingredients load may mean a different file for each.
  const isSafe = others.every(({ file }) => file === found.file);
  return problemAt(at, 'dead-url', text, isSafe ? fixed : undefined);
}

type Explanation = [cause: string, advice: string];

function explain(miss: NotFound, { source, link }: SourceLink, context: CheckContext): Explanation {
  const { graph } = context;
  const { specifier, kind } = link.reference;
  const similarFile = (): string | undefined => suggest(nearestFile(specifier, miss.base));
  switch (miss.kind) {
    case 'file':
      return ['there is no such file', similarFile() ?? CREATE_IT];
    case 'subpath':
      return [`the package "${miss.name}" has no such file`, similarFile() ?? 'Correct the path.'];
    case 'imports':
      return [`"imports" in ${MANIFEST} maps it to no file`, 'Correct the name, or the map.'];
    case 'ingredient':
      return context.cached(`no ingredient ${miss.base}`, () => noIngredient(miss, graph));
    case 'package': {
      const [cause, advice] = source.language!.resolverFor(kind).explainNotFound(miss.name);
      if (kind === 'partial' && graph.isApplication)
        return [cause, viewAdvice({ source, link }, graph)];
      const meant =
        privateTemplateAt(miss.base, source, graph) ??
        (getOwn(graph.pantry.ingredients, specifier) && `${graph.pantry.name}/${specifier}`) ??
        (source.language?.id === 'sass' ? nearestFile(specifier, miss.base) : undefined) ??
        nearestPackage(specifier, miss.name, graph);
      return [cause, suggest(meant) ?? advice];
    }
  }
}

function viewAdvice({ source, link: { reference } }: SourceLink, graph: ModuleGraph): string {
  const { specifier } = reference;
  const bases = graph.linker.views!.basesOf(requestOf(reference, source)!);
  const meant =
    nearestPantry(specifier, source, graph) ??
    bases.map((base) => nearestFile(specifier, base)).find(Boolean);
  return suggest(meant) ?? MISSING_VIEW_ADVICE;
}

/** As `nearestPackage`, but only if that makes it an ingredient path. */
function nearestPantry(
  specifier: string,
  source: SourceFile,
  graph: ModuleGraph,
): string | undefined {
  const meant = nearestPackage(specifier, splitRequest(specifier).packageName, graph);
  const settings = {
    ...graph.linker.settings,
    pantries: undefined,
    predicates: [],
    from: source.file,
  };
  return meant && runSync(matchRequest(meant, settings), 'resolveRequest') ? meant : undefined;
}

function suggest(specifier: string | undefined): string | undefined {
  return specifier ? `${SUGGESTION} "${specifier}"?` : undefined;
}

function noIngredient(miss: NotFound & { kind: 'ingredient' }, { memo }: ModuleGraph): Explanation {
  const known = memoizedIngredientNames(miss.pantry, memo);
  // The specifier may go on to a file inside the misspelt ingredient, so each prefix is tried.
  const explanations = miss.name.split('/').map((_, cut, segments): Explanation => {
    const name = segments.slice(0, segments.length - cut).join('/');
    const hint = ingredientHint(miss.pantry, name, known);
    return [`the pantry "${miss.pantry.name}" has no ingredient "${name}"`, hint];
  });
  return explanations.find(([, hint]) => hint.startsWith(SUGGESTION)) ?? explanations[0]!;
}

/** The full path of a template that was written as if it were relative to its importer. */
function privateTemplateAt(
  base: string,
  source: SourceFile,
  graph: ModuleGraph,
): string | undefined {
  const { language, owner } = source;
  if (!isTemplateLanguage(language) || !owner || !contains(owner.folder, base)) return undefined;
  const candidates = language.resolverFor('partial').candidates(base, 'partial');
  const [file] = graph.linker.finder.firstOf(base, candidates).files;
  return file && [owner.id, ...segmentsBetween(owner.folder, base)].join('/');
}

/** The specifier, with the package `name` replaced by the most similar one that the pantry lists. */
function nearestPackage(specifier: string, name: string, graph: ModuleGraph): string | undefined {
  const listed = graph.packageRoot ? declaredPackages(graph.packageRoot.manifest) : [];
  const others = [graph.pantry.name, ...listed].filter((each) => each && each !== name);
  const nearest = nearestName(name, others);
  return nearest && nearest + specifier.slice(name.length);
}

/** The specifier, with its last segment replaced by the most similar name in that folder. */
function nearestFile(specifier: string, base: string): string | undefined {
  const missing = path.basename(base);
  const names = entriesIn(path.dirname(base))
    .map(({ name }) => (path.extname(missing) ? name : path.parse(name).name.replace(/^_/, '')))
    .filter((name) => name !== missing);
  const nearest = specifier.endsWith(missing) ? nearestName(missing, names) : undefined;
  return nearest && specifier.slice(0, -missing.length) + nearest;
}
