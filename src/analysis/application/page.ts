// Finds the ingredients that an application's templates render, for `ingredientsOf` and the bundlers.

import path from 'node:path';
import type { Task } from '../../async/task';
import { declaredCheck } from '../../core/declarations/declarations';
import { groupIntoMap, type FileLocation } from '../../core/model/collections';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import type { Settings } from '../../core/resolution/config';
import { realPath } from '../../fs/disk';
import { isTemplateLanguage, TEMPLATE_LANGUAGES } from '../../languages';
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
  /** The templates that were read. */
  files: string[];
  /** The files whose creation may resolve a name. */
  missingFiles: string[];
}

interface Message extends FileLocation {
  message: string;
  isError: boolean;
}

const MAX_EXCERPT = 80;

export function* readPage(given: readonly string[], settings: Settings): Task<Page> {
  const files = given.map((file) => realPath(path.resolve(file)));
  const folder = files[0] ? applicationFolderOf(files[0]) : process.cwd();
  const graph = yield* applicationGraph(folder, files, settings);
  const context = new CheckContext(graph, declaredCheck(graph.packageRoot));
  const sources = [...graph.sources.values()];
  const messages = sources.flatMap((source) => messagesOf(source, context));
  return {
    nodes: inOrder(graph),
    error: errorOf(messages.filter(({ isError }) => isError)),
    warnings: messages.filter(({ isError }) => !isError).map(format),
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
      .flatMap(({ file }) => (file ? keyOf(file) : []));
  return components([...roots].map(keyOf), includedBy)
    .flat()
    .flatMap((key) => byKey.get(key)![0]!.owner ?? []);
}

function messagesOf(source: SourceFile, context: CheckContext): Message[] {
  const { file, language, error, computed } = source;
  if (error) return [{ file, ...error.position, message: `${error.message}.`, isError: true }];
  if (context.graph.roots.has(file) && !isTemplateLanguage(language)) {
    const labels = TEMPLATE_LANGUAGES.map(({ label }) => label).join(', ');
    return [{ file, ...START, message: `It is not a template (${labels}).`, isError: true }];
  }
  const unresolved = includesOf(source)
    .filter(isUnresolved)
    .flatMap((link) => referenceProblem({ source, link }, context) ?? [])
    .map((it) => ({ ...it, isError: it.severity === 'error' && !it.mayBeSupplied }));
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

function errorOf(messages: readonly Message[]): Error | undefined {
  if (!messages[0]) return undefined;
  const { file, line, column } = messages[0];
  return Object.assign(new Error(messages.map(format).join('\n')), { file, line, column });
}

function format({ file, line, column, message }: Message): string {
  return `${file}:${line}:${column}: ${message}`;
}
