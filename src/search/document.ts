import path from 'node:path';
import { INGREDIENT_FILE } from '../core/model/entry-points';
import type { Ingredient } from '../core/model/ingredient';
import { ingredientPathOf } from '../core/model/ingredient-path';
import { childPath } from '../fs/disk';
import { readFrontMatter } from '../markdown/front-matter';
import { linkedDocsOf } from '../markdown/linked-docs';
import { readMarkdown } from '../markdown/parser';
import { summarize } from '../markdown/summary';
import type { SearchDocument } from './search-index';

export interface Docs {
  /** From the front matter, or else the title heading, or else the folder's name. */
  title: string;
  /** The first paragraph of prose, as plain text on one line, or `''`. */
  description: string;
  /** From the front matter, if it has one. */
  status?: string;
  /** The whole of `ingredient.md`, and then the prose of the file that its `docs` names. */
  markdown: string;
}

export function docsOf({ path: folder }: Ingredient): Docs {
  const markdown = readMarkdown(childPath(folder, INGREDIENT_FILE));
  const own = summarize(markdown);
  const { file } = linkedDocsOf(folder, own);
  const linked = file === undefined ? undefined : readMarkdown(file);
  const more = linked === undefined ? undefined : summarize(linked);
  return {
    title: own.title || more?.title || path.basename(folder),
    description: own.description || (more?.description ?? ''),
    ...(own.status && { status: own.status }),
    markdown: linked ? `${markdown}\n\n${readFrontMatter(linked).body.trimStart()}` : markdown,
  };
}

export function documentOf(ingredient: Ingredient): SearchDocument {
  return {
    ingredientPath: ingredientPathOf(ingredient),
    name: ingredient.name,
    ...docsOf(ingredient),
  };
}
