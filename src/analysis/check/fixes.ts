// The safe fixes that `check --fix` applies. A fix is safe if the new specifier loads the same file.

import path from 'node:path';
import type { Task } from '../../async/task';
import { getOwn } from '../../core/model/collections';
import { segmentsBetween } from '../../fs/disk';
import { isTemplateLanguage } from '../../languages';
import { requestOf, type Link, type SourceFile } from '../graph/link';
import type { Linker } from '../graph/linker';
import type { IngredientNode } from '../graph/nodes';
import type { Problem } from './rules';

export interface Fix {
  /** The new specifier, with its query and fragment. It is not yet escaped or quoted. */
  specifier: string;
  /** The file to edit. */
  source: SourceFile;
  /** Where the old specifier is written: once, or twice in UMD. */
  links: Link[];
}

export interface FixableProblem extends Problem {
  fix?: Fix;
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

/** The ingredient path by which `source` should refer to a file of `target`. */
export function fullPathOf(target: IngredientNode, file: string, { language }: SourceFile): string {
  const { id, folder, ingredient } = target;
  const inside = segmentsBetween(folder, file).join('/');
  if (inside === getOwn(ingredient.entryPoints, language!.id)?.filename) return id;
  const extension = path.extname(inside);
  const isImplied = isTemplateLanguage(language) && extension === language.extensions[0];
  return `${id}/${isImplied ? inside.slice(0, -extension.length) : inside}`;
}

/** Turns a file's path into an ingredient path, and resolves that to be sure of it. */
export function* ingredientPathFix(
  { reference, target, file }: Link,
  source: SourceFile,
  linker: Linker,
): Task<Fix | undefined> {
  const dependsOnTool = source.impliedLinks.some((each) => each.reference === reference);
  if (!target || !file || dependsOnTool) return undefined;
  const specifier = fullPathOf(target, file, source) + requestOf(reference, source)!.suffix;
  const [fixed] = yield* linker.link({ ...reference, specifier }, source);
  if (fixed.file !== file || fixed.via === 'path') return undefined;
  const links = source.links.filter(
    ({ reference: each }) =>
      each === reference || (each.isRepeat && each.specifier === reference.specifier),
  );
  return { specifier, source, links };
}
