// What a pantry's sources need from the tools of whoever installs it.

import { isSassLoad } from '../graph/candidates';
import type { Link, SourceFile } from '../graph/link';
import type { Survey } from '../graph/survey';
import type { FilePlace } from '../model/order';

export interface IngredientPathUse extends FilePlace {
  request: string;
}

/** The ingredient paths in a pantry's published sources that a map alone does not resolve. */
export interface Needs {
  /** Sass reads `exports` only for a `pkg:` URL. */
  sass: IngredientPathUse[];
  /** Handlebars reads no `exports`. */
  handlebars: IngredientPathUse[];
}

export function needsOf(survey: Survey): Needs {
  const find = (isWanted: (link: Link) => boolean): IngredientPathUse[] =>
    publishedSources(survey).flatMap(({ file, links }) =>
      links
        .filter((link) => isIngredientPath(link) && isWanted(link))
        .map(({ request, line, column }) => ({ request, file, line, column })),
    );
  return {
    sass: find((link) => isSassLoad(link.kind) && !isPackageUrl(link)),
    handlebars: find(({ kind }) => kind === 'partial' || kind === 'asset'),
  };
}

/** Whether the pantry's Sass names ingredients by `pkg:` URLs. */
export function usesPackageUrls(survey: Survey): boolean {
  return publishedSources(survey).some(({ links }) =>
    links.some((link) => isIngredientPath(link) && isPackageUrl(link)),
  );
}

/** The pantry's own files that an application's build loads. */
export function publishedSources({ ownMembers, sourcesOf, outsideBuild }: Survey): SourceFile[] {
  const sources = new Set(ownMembers.flatMap((member) => [...sourcesOf.get(member)!]));
  return [...sources].filter(({ file }) => !outsideBuild.has(file));
}

function isIngredientPath({ target, isFilePath, isAlias }: Link): boolean {
  return target !== undefined && !isFilePath && !isAlias;
}

function isPackageUrl({ request }: Link): boolean {
  return request.startsWith('pkg:');
}
