// What a pantry's sources need from the tools of whoever installs it.

import { isSassLoad } from '../graph/candidates';
import type { Link, SourceFile } from '../graph/link';
import { isPackageUrl } from '../graph/requests';
import { buildSourcesOf, type ModuleGraph } from '../graph/module-graph';
import type { FileLocation } from '../../core/model/collections';

export interface IngredientPathUse extends FileLocation {
  request: string;
}

/** The ingredient paths in a pantry's published sources that a map alone does not resolve. */
export interface Needs {
  /** Sass reads `exports` only for a `pkg:` URL. */
  sass: IngredientPathUse[];
  /** Handlebars reads no `exports`. */
  handlebars: IngredientPathUse[];
}

export function needsOf(survey: ModuleGraph): Needs {
  const sources = publishedSources(survey);
  const find = (isWanted: (link: Link) => boolean): IngredientPathUse[] =>
    sources.flatMap(({ file, links }) =>
      links
        .filter((link) => isIngredientPath(link) && isWanted(link))
        .map(({ request, line, column }) => ({ request, file, line, column })),
    );
  return {
    sass: find((link) => isSassLoad(link.kind) && !isPackageUrl(link.request)),
    handlebars: find(({ kind }) => kind === 'partial' || kind === 'asset'),
  };
}

/** Whether the pantry's Sass names ingredients by `pkg:` URLs. */
export function usesPackageUrls(survey: ModuleGraph): boolean {
  return publishedSources(survey).some(({ links }) =>
    links.some((link) => isIngredientPath(link) && isPackageUrl(link.request)),
  );
}

/** The pantry's own files that an application's build loads. */
function publishedSources(survey: ModuleGraph): SourceFile[] {
  return [...new Set(survey.ownNodes.flatMap((member) => buildSourcesOf(member, survey)))];
}

function isIngredientPath({ target, isFilePath, isAlias }: Link): boolean {
  return target !== undefined && !isFilePath && !isAlias;
}
