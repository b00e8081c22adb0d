// What to make of a reference that leads nowhere.

import { isModule } from '../graph/candidates';
import type { Link, SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';
import { formatError } from '../../core/model/roux-error';
import { isExternal } from '../../core/declarations/declarations';
import { inlinePartialTest } from './inline-partials';
import type { Loading } from './loading';
import { missExplainer } from './misses';
import type { Finding } from './rules';
import { urlChecker } from './url-rules';

export function missChecker(
  survey: ModuleGraph,
  loading: Loading,
  external: readonly string[],
): (link: Link, source: SourceFile) => Finding {
  const isInlinePartial = inlinePartialTest(survey);
  const explainMiss = missExplainer(survey);
  const deadUrl = urlChecker(survey);

  return (link, source) => {
    const { request, kind, miss, error, hasFallback, isUnloaded } = link;
    if (!(miss ?? error) || isExternal(request, external)) return undefined;
    if (isModule(kind) && (hasFallback || isUnloaded)) return undefined;
    if (error)
      return ['unresolved', `"${request}" cannot be resolved: ${formatError(error, '. ')}`];
    if (kind === 'url' || (kind === 'css-import' && !loading.isBundled(source))) {
      return deadUrl(link, source);
    }
    if (isInlinePartial(request, source)) return undefined;

    const { text, isNearMiss } = explainMiss(link, miss!, source);
    // A `declare module` that roux never sees may supply a package's types.
    if (kind === 'type' && (miss!.kind === 'package' || miss!.kind === 'subpath')) {
      return ['unresolved-type', `"${request}" has no types, unless they are declared: ${text}`];
    }
    if (!hasFallback) return ['unresolved', `"${request}" leads nowhere: ${text}`];
    // A plain name with a fallback is a slot, whatever it looks like.
    if (!isNearMiss || !request.includes('/')) return undefined;
    return ['misspelt-partial', `"${request}" always renders its fallback: ${text}`];
  };
}
