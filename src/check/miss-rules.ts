// What to make of a reference that leads nowhere.

import type { Link, SourceFile } from '../graph/link';
import type { Survey } from '../graph/survey';
import { explain } from '../model/roux-error';
import { isExternal } from './external';
import { inlinePartialTest } from './inline-partials';
import { missExplainer } from './misses';
import type { Finding } from './rules';
import { urlChecker } from './url-rules';

export function missChecker(
  survey: Survey,
  external: readonly string[],
): (link: Link, source: SourceFile) => Finding {
  const isInlinePartial = inlinePartialTest(survey);
  const explainMiss = missExplainer(survey);
  const deadUrl = urlChecker(survey);

  return (link, source) => {
    const { request, kind, miss, error, hasFallback, isUnloaded } = link;
    if (!(miss ?? error) || isUnloaded || isExternal(request, external)) return undefined;
    if (hasFallback && kind !== 'partial') return undefined;
    if (error) return ['unresolved', `"${request}" cannot be resolved: ${explain(error, '. ')}`];
    if (kind === 'url' || (kind === 'css-import' && !source.file.endsWith('.css'))) {
      return deadUrl(link, source);
    }
    if (isInlinePartial(request, source)) return undefined;

    const { text, isNearMiss } = explainMiss(link, miss!, source);
    if (!hasFallback) return ['unresolved', `"${request}" leads nowhere: ${text}`];
    // A plain name with a fallback is a slot, whatever it looks like.
    if (!isNearMiss || !request.includes('/')) return undefined;
    return ['misspelt-partial', `"${request}" always renders its fallback: ${text}`];
  };
}
