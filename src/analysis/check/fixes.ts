import path from 'node:path';
import type { Link, SourceFile } from '../graph/link';
import type { Linker } from '../graph/linker';
import type { IngredientNode } from '../graph/nodes';
import { readRequest } from '../graph/requests';
import { segmentsBetween } from '../../fs/disk';
import type { Task } from '../../async/task';
import { getOwn } from '../../core/model/collections';
import type { Problem } from './rules';

/** A new name that loads the same file as the old. */
export interface Mend {
  /** With the query and fragment that it had. It is not escaped or quoted for the language. */
  request: string;
  /** The file to edit. */
  source: SourceFile;
  /** Where the old name is written: once, or in UMD twice. */
  links: Link[];
}

export interface FixableProblem extends Problem {
  mend?: Mend;
}

export function withoutFix({
  rule,
  severity,
  message,
  file,
  line,
  column,
}: FixableProblem): Problem {
  return { rule, severity, message, file, line, column };
}

/** The name that `source` should have for a file of `target`. */
export function fullPathOf(
  { id, folder, ingredient }: IngredientNode,
  file: string,
  { language }: SourceFile,
): string {
  const way = segmentsBetween(folder, file).join('/');
  if (way === getOwn(ingredient.entryPoints, language!)?.filename) return id;
  const isTemplate = language === 'handlebars' && path.extname(way) === '.hbs';
  return `${id}/${isTemplate ? way.slice(0, -'.hbs'.length) : way}`;
}

/** A path to a file, as an ingredient path. The new name is followed, to be sure of it. */
export function* mendOf(link: Link, source: SourceFile, linker: Linker): Task<Mend | undefined> {
  const { target, file, others = [] } = link;
  if (!target || !file || others.length > 0) return undefined;
  const request = fullPathOf(target, file, source) + readRequest(link, source.file)!.suffix;
  const mended = yield* linker.follow({ ...link, request }, source.file);
  if (mended.file !== file || mended.isFilePath) return undefined;
  const repeats = source.links.filter((each) => each.isRepeat && each.request === link.request);
  return { request, source, links: [link, ...repeats] };
}
