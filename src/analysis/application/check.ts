// `roux check <files…>`, which checks an application's sources against its installed pantries.

import path from 'node:path';
import { globSync, hasMagic } from 'glob';
import { runAsync } from '../../async/task';
import { isTemplateFile } from '../../core/model/languages';
import { toSettings } from '../../core/resolution/config';
import { isFile, isFolder, realPath } from '../../fs/disk';
import { languageOfFile, whyUnread } from '../../languages';
import { findProblems, withoutFix } from '../check/find-problems';
import type { Problem, Rule } from '../check/rules';
import { applicationGraph } from '../graph/file-graph';

/**
 * @param patterns Files, folders or globs, from the working directory.
 * @throws If one of them matches nothing, or none matches a source file.
 */
export async function checkApplication(
  folder: string,
  patterns: readonly string[],
  ignore: readonly Rule[] = [],
): Promise<{ problems: Problem[]; skipped: string[] }> {
  const files = [...new Set(patterns.flatMap(filesOf))];
  const sources = files.filter(isSource);
  if (sources.length === 0)
    throw new Error(`There is no template, style sheet or script in ${patterns.join(', ')}.`);
  const graph = await runAsync(applicationGraph(realPath(folder), sources, toSettings()));
  const problems = await runAsync(findProblems(graph, { ignore }));
  return { problems: problems.map(withoutFix), skipped: files.filter((it) => !isSource(it)) };
}

/** A source in a language that roux does not read counts, so that it gets a warning. */
function isSource(file: string): boolean {
  return isTemplateFile(file) || !!languageOfFile(file) || !!whyUnread(file, undefined);
}

/** A name such as `[id].hbs` is a file if it exists, and only otherwise a glob. */
function filesOf(pattern: string): string[] {
  const target = path.resolve(pattern);
  if (isFile(target)) return [target];
  const [glob, cwd] = isFolder(target) ? ['**', realPath(target)] : [pattern, process.cwd()];
  const files = globSync(glob, {
    cwd,
    absolute: true,
    nodir: true,
    follow: true,
    windowsPathsNoEscape: path.sep === '\\',
    ignore: glob.includes('node_modules') ? [] : '**/node_modules/**',
  });
  if (files.length > 0) return files.sort();
  const isGlob = hasMagic(glob, { magicalBraces: true });
  throw new Error(isGlob ? `No file matches "${pattern}".` : `There is no file "${pattern}".`);
}
