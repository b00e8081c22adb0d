// The rules for a reference that cannot be resolved.

import path from 'node:path';
import { urlPathOf } from '../../assets/url-path';
import { isExternal } from '../../core/declarations/declarations';
import { formatError } from '../../core/model/roux-error';
import { isFile } from '../../fs/disk';
import { isModule } from '../../languages/reference';
import { isRelative } from '../../languages/specifier';
import {
  isUnresolved,
  requestOf,
  type Link,
  type MissingLink,
  type SourceFile,
} from '../graph/link';
import { urlCandidatesIn, type ModuleGraph } from '../graph/module-graph';
import { missExplainer, nearestFile } from './explain-miss';
import type { Loading } from './loading';
import type { Finding } from './rules';

/** @param external The specifiers that the application supplies. */
export function unresolvedChecker(
  graph: ModuleGraph,
  loading: Loading,
  external: readonly string[],
): (link: Link, source: SourceFile) => Finding {
  const explainMiss = missExplainer(graph);
  const deadUrl = urlChecker(graph);

  return (link, source) => {
    const { specifier, kind, hasFallback, isUnloaded } = link.reference;
    if (!isUnresolved(link) || isExternal(specifier, external)) return undefined;
    if (isModule(kind) && (hasFallback || isUnloaded)) return undefined;
    const unresolved = (why: string): Finding => [
      'unresolved',
      `"${specifier}" cannot be resolved: ${why}`,
    ];
    if (link.status === 'failed') return unresolved(formatError(link.error, '. '));
    if (link.configError) return unresolved(formatError(link.configError, '. '));
    if (kind === 'url' || (kind === 'css-import' && !loading.isBundled(source))) {
      return deadUrl(link, source);
    }
    if (kind === 'partial' && loading.hasInlinePartial(source, specifier)) return undefined;

    const { text, hasSuggestion } = explainMiss(link, source);
    // A `declare module` that roux does not read may supply a package's types.
    if (kind === 'type' && (link.miss.kind === 'package' || link.miss.kind === 'subpath')) {
      return ['unresolved-type', `"${specifier}" has no types, unless they are declared: ${text}`];
    }
    if (!hasFallback) return unresolved(text);
    // A plain name with a fallback is a slot, even if it is close to an ingredient's name.
    if (!hasSuggestion || !specifier.includes('/')) return undefined;
    return ['misspelt-partial', `"${specifier}" always renders its fallback: ${text}`];
  };
}

/** A browser loads a URL, so a build may pass without the file. That makes this only a warning. */
function urlChecker(graph: ModuleGraph): (link: MissingLink, source: SourceFile) => Finding {
  const candidatesOf = urlCandidatesIn(graph);

  return ({ reference, miss }, source) => {
    const { specifier, kind } = reference;
    const { path: written, suffix } = requestOf(reference, source)!;
    const isStyle = source.language?.id === 'sass';
    // A server may supply a style sheet, and a script may name a folder.
    if (kind === 'css-import' && !isRelative(written)) return undefined;
    if (!isStyle && path.extname(written) === '') return undefined;

    const candidates = isStyle ? candidatesOf(specifier, source.file) : [];
    const [found, ...others] = candidates.filter(({ file }) => isFile(file));
    if (found && found.by !== 'preview') return undefined;
    if (found) {
      const relative = path.relative(path.dirname(source.file), found.file);
      const fixed = urlPathOf(relative.replaceAll(path.sep, '/')) + suffix;
      const text = `"${specifier}" is relative to the assets folder, where only a preview looks.`;
      // A style sheet that several ingredients load may mean a different file for each.
      const isSafe = others.every(({ file }) => file === found.file);
      return ['dead-url', `${text} Write "${fixed}".`, isSafe ? fixed : undefined];
    }
    const base = miss.kind === 'file' ? miss.base : path.resolve(source.file, '..', written);
    const nearest = nearestFile(written, base);
    const advice = nearest
      ? `Did you mean "${nearest}${suffix}"?`
      : 'Create it, or correct the path.';
    return ['dead-url', `"${specifier}" cannot be resolved: there is no such file. ${advice}`];
  };
}
