import path from 'node:path';
import { childPath } from '../io/disk';
import { readText } from '../io/text';
import { MARKER } from '../model/entry-points';
import type { Ingredient } from '../model/ingredient';
import { summarize } from './summary';

export interface Docs {
  /** The first heading, or else the folder's name. */
  title: string;
  /** The first paragraph of prose, as plain text on one line, or `''`. */
  description: string;
  /** The whole of `ingredient.md`. */
  markdown: string;
}

export function docsOf({ path: folder }: Ingredient): Docs {
  const markdown = readText(childPath(folder, MARKER));
  const { title, description } = summarize(markdown);
  return { title: title || path.basename(folder), description, markdown };
}
