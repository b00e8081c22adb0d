// Finds the ingredients that an application's templates render, for `ingredientsOf` and the bundlers.

import path from 'node:path';
import type { Task } from '../../async/task';
import { declaredCheck } from '../../core/declarations/declarations';
import { groupIntoMap, type FileLocation } from '../../core/model/collections';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import type { Settings } from '../../core/resolution/config';
import { realPath } from '../../fs/disk';
import { isTemplateLanguage, TEMPLATE_LANGUAGES, type Language } from '../../languages';
import { readSource } from '../../languages/read-source';
import { START, withLineFeeds, type Position } from '../../languages/reference';
import { applicationFolderOf } from '../../languages/views';
import { CheckContext } from '../check/context';
import { referenceProblem } from '../check/reference-rules';
import { components } from '../graph/digraph';
import { applicationGraph } from '../graph/file-graph';
import { isUnresolved, type Link, type SourceFile } from '../graph/link';
import type { ModuleGraph } from '../graph/module-graph';
import type { IngredientNode } from '../graph/nodes';

export interface Page {
  /** Dependencies first. */
  nodes: IngredientNode[];
  /** Set if a template is broken. It has the `file`, `line` and `column` of the first problem. */
  error: Error | undefined;
  /** One for each include that could not be followed. */
  warnings: string[];
  /** What `error` and `warnings` are made from. */
  problems: (PageProblem & { toError(): Error })[];
  /** The templates that were read. */
  files: string[];
  /** The files whose creation may resolve a name. */
  missingFiles: string[];
}

export interface PageProblem extends FileLocation {
  message: string;
  /** Set if it is about an include. */
  specifier?: string;
  /** If not, the page may still render. */
  isError: boolean;
}

const MAX_EXCERPT = 80;

/** @param language That of the given files, if it is known. */
export function* readPage(
  given: readonly string[],
  settings: Settings,
  language?: Language,
): Task<Page> {
  const files = given.map((file) => realPath(path.resolve(file)));
  const folder = files[0] ? applicationFolderOf(files[0]) : process.cwd();
  const graph = yield* applicationGraph(folder, files, settings, language);
  const context = new CheckContext(graph, declaredCheck(graph.packageRoot));
  const sources = [...graph.sources.values()];
  const problems = sources.flatMap((source) => problemsOf(source, context));
  return {
    nodes: inOrder(graph),
    error: errorOf(problems.filter(({ isError }) => isError)),
    warnings: problems.filter(({ isError }) => !isError).map(format),
    problems: problems.map((each) => ({ ...each, toError: () => errorOf([each])! })),
    files: [...graph.sources.keys()],
    missingFiles: sources.flatMap(includesOf).filter(isUnresolved).flatMap(candidatesOf),
  };
}

function includesOf({ links }: SourceFile): Link[] {
  return links.filter(({ reference }) => reference.kind === 'partial' && !reference.isData);
}

/** The files of one ingredient count as one node, so that it comes after all that any of them renders. */
function inOrder({ sources, roots }: ModuleGraph): IngredientNode[] {
  const keyOf = (file: string): string => sources.get(file)!.owner?.folder ?? file;
  const byKey = groupIntoMap([...sources.values()], ({ file }) => keyOf(file));
  const includedBy = (key: string): string[] =>
    byKey
      .get(key)!
      .flatMap(includesOf)
      .flatMap(({ file }) => (file && sources.has(file) ? keyOf(file) : []));
  return components([...roots].map(keyOf), includedBy)
    .flat()
    .flatMap((key) => byKey.get(key)![0]!.owner ?? []);
}

function problemsOf(source: SourceFile, context: CheckContext): PageProblem[] {
  const { file, language, error, computed } = source;
  if (error) return [{ file, ...error.position, message: `${error.message}.`, isError: true }];
  if (context.graph.roots.has(file) && !isTemplateLanguage(language)) {
    const labels = TEMPLATE_LANGUAGES.map(({ label }) => label).join(', ');
    return [{ file, ...START, message: `It is not a template (${labels}).`, isError: true }];
  }
  const unresolved = includesOf(source)
    .filter(isUnresolved)
    .flatMap((link) => {
      const found = referenceProblem({ source, link }, context);
      const isError = found?.severity === 'error' && !found.mayBeSupplied;
      return found ? { ...found, specifier: link.reference.specifier, isError } : [];
    });
  const unfollowed = computed
    .filter(({ kind }) => kind === 'partial')
    .map(({ line, column }) => ({
      file,
      line,
      column,
      message:
        `The name in \`${excerptAt(file, { line, column })}\` is computed, so the ingredients that it renders are left out. ` +
        'To add them, include each by name in a branch that never runs.',
      isError: false,
    }));
  return [...unresolved, ...unfollowed];
}

/** The tag that starts at a position. */
function excerptAt(file: string, { line, column }: Position): string {
  const text = withLineFeeds(readSource(file)).split('\n')[line - 1] ?? '';
  const [tag] = /^.*?([%}]\}|$)/s.exec(text.slice(column - 1))!;
  return tag.slice(0, MAX_EXCERPT).replace(/\p{Cc}/gu, ' ');
}

function candidatesOf({ miss, consulted = [] }: Link): string[] {
  if (miss?.kind === 'ingredient') return [path.join(miss.base, INGREDIENT_FILE), ...consulted];
  return miss?.kind === 'file' ? [miss.base, ...consulted] : consulted;
}

function errorOf(problems: readonly PageProblem[]): Error | undefined {
  if (!problems[0]) return undefined;
  const { file, line, column } = problems[0];
  return Object.assign(new Error(problems.map(format).join('\n')), { file, line, column });
}

function format({ file, line, column, message }: PageProblem): string {
  return `${file}:${line}:${column}: ${message}`;
}
