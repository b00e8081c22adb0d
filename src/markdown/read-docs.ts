import path from 'node:path';
import { childPath, stat } from '../fs/disk';
import { readText } from '../fs/text';
import { MARKER } from '../core/model/entry-points';
import type { Ingredient } from '../core/model/ingredient';
import { summarize } from './summary';

export interface Docs {
  /** That of the front matter, or else the top heading, or else the folder's name. */
  title: string;
  /** The first paragraph of prose, as plain text on one line, or `''`. */
  description: string;
  /** That of the front matter, where it has one. */
  status?: string;
  /** The whole of `ingredient.md`. */
  markdown: string;
}

const MAX_MEGABYTES = 5;

export function docsOf({ path: folder }: Ingredient): Docs {
  const markdown = readMarkdown(childPath(folder, MARKER));
  const { title, description, status } = summarize(markdown);
  return {
    title: title || path.basename(folder),
    description,
    ...(status && { status }),
    markdown,
  };
}

export function readMarkdown(file: string): string {
  if ((stat(file)?.size ?? 0) > MAX_MEGABYTES * 2 ** 20) {
    throw new RangeError(`${file} is too large to parse: the limit is ${MAX_MEGABYTES} MB`);
  }
  return readText(file);
}
