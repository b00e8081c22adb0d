import path from 'node:path';
import { INGREDIENT_FILE } from '../core/model/entry-points';
import { childPath, contains, isFile, realPath } from '../fs/disk';
import type { Track } from '../fs/file-cache';
import type { Fields, FrontMatterError } from './front-matter';

/** The file that `docs` in an ingredient's front matter names, or why it cannot be used. */
export function linkedDocsOf(
  folder: string,
  { docs }: Fields,
  track?: Track,
): { file?: string; error?: FrontMatterError } {
  if (!docs) return {};
  const { filename, ...position } = docs;
  const file = path.resolve(folder, ...filename.split(/[\\/]/));
  const invalid = (cause: string): { error: FrontMatterError } => ({
    error: { message: `"docs" names ${filename}, ${cause}.`, ...position },
  });
  const isInside = !path.win32.isAbsolute(filename) && contains(realPath(folder), realPath(file));
  if (!isInside) return invalid('which is outside the ingredient');
  if (!/\.(md|markdown|mdx)$/i.test(file)) return invalid('which is not a Markdown file');
  if (file === childPath(folder, INGREDIENT_FILE)) return {};
  track?.(file);
  return isFile(file) ? { file } : invalid('but there is no such file');
}
