import { Option, type Command } from 'commander';
import type { Graph } from '../analysis/graph/graph';
import { runAsync } from '../async/task';
import { compareStrings, groupIntoMap } from '../core/model/collections';
import { toSettings } from '../core/resolution/config';
import { examples, globalsOf } from './arguments';
import { currentPantry } from './current-pantry';
import { withProgress } from './progress';
import { formatLocation, printResult, printWarning, styled, table, type Line } from './terminal';

const FORMATS = { text: toText, dot: toDot, mermaid: toMermaid };

interface Options {
  format: keyof typeof FORMATS;
  uses?: string;
  usedBy?: string;
  affected?: string[];
}

export function addGraph(program: Command): void {
  const format = new Option('--format <format>', 'the output format for the whole graph');
  const uses = new Option('--uses <ingredient>', 'list what the ingredient uses, even indirectly');
  const usedBy = new Option(
    '--used-by <ingredient>',
    'list what uses the ingredient, even indirectly',
  );
  program
    .command('graph')
    .description('show the dependencies between ingredients, in templates, styles and scripts')
    .addOption(format.choices(Object.keys(FORMATS)).default('text'))
    .addOption(uses.conflicts(['usedBy', 'affected']))
    .addOption(usedBy.conflicts('affected'))
    .option('--affected <file...>', 'list the ingredients affected by changes to these files')
    .addHelpText(
      'after',
      examples(
        'graph --format mermaid',
        'graph --used-by @acme/ui/button',
        'graph --affected src/button/index.scss',
      ),
    )
    .action(printGraph);
}

async function printGraph(options: Options, command: Command): Promise<void> {
  const isQuery = (options.uses ?? options.usedBy ?? options.affected) !== undefined;
  if (isQuery && options.format !== 'text') {
    command.error('error: --format cannot be used with --uses, --used-by or --affected');
  }
  const { graphOf } =
    require('../analysis/graph/graph') as typeof import('../analysis/graph/graph');
  const { buildModuleGraph, withoutSharedUses } =
    require('../analysis/graph/module-graph') as typeof import('../analysis/graph/module-graph');
  const modules = await withProgress('Reading sources', async () =>
    runAsync(buildModuleGraph(await currentPantry(command), toSettings())),
  );
  // Every preview loads the pantry's shared files, so drawing those edges would hide the others.
  const isDrawing = !isQuery && !globalsOf(command).json;
  const graph = graphOf(isDrawing ? withoutSharedUses(modules) : modules);
  for (const skipped of graph.skipped) {
    printWarning(`${formatLocation(skipped)} is left out of the graph: ${skipped.reason}`);
  }

  if (isQuery) {
    const ingredientPaths = runQuery(graph, options);
    return printResult(command, ingredientPaths, () => ingredientPaths);
  }
  const { nodes, edges } = graph;
  const json = isDrawing ? null : { nodes, edges, order: graph.order(), cycles: graph.cycles() };
  printResult(command, json, () => FORMATS[options.format](nodes, arrowsOf(graph)));
}

function runQuery(graph: Graph, { uses, usedBy, affected = [] }: Options): string[] {
  if (uses !== undefined) return graph.dependenciesOf(uses, { transitive: true });
  if (usedBy !== undefined) return graph.dependentsOf(usedBy, { transitive: true });
  return graph.affectedBy(affected);
}

/** All the edges from one ingredient to another, drawn as one arrow. */
interface Arrow {
  from: string;
  to: string;
  label: string;
  previewOnly: boolean;
}

function arrowsOf({ edges }: Graph): Arrow[] {
  const groups = groupIntoMap(edges, ({ from, to }) => `${from}\0${to}`);
  const arrows = [...groups.values()].map((group) => {
    const previewOnly = group.every((edge) => edge.previewOnly);
    const shown = group.filter((edge) => edge.previewOnly === previewOnly);
    const label = [...new Set(shown.map((edge) => edge.language))].sort(compareStrings).join(', ');
    return { from: group[0]!.from, to: group[0]!.to, label, previewOnly };
  });
  return arrows.sort((a, b) => compareStrings(a.from, b.from) || compareStrings(a.to, b.to));
}

function toText(nodes: readonly string[], arrows: Arrow[]): Line[] {
  const rows = arrows.map(({ to, label, previewOnly }) => [
    `  ${to}`,
    styled('dim', previewOnly ? `${label} (preview only)` : label),
  ]);
  const linesByNode = new Map<string, Line[]>(nodes.map((node) => [node, [styled('bold', node)]]));
  table(rows).forEach((line, index) => linesByNode.get(arrows[index]!.from)!.push(line));
  return [...linesByNode.values()].flat();
}

function toDot(nodes: readonly string[], arrows: Arrow[]): Line[] {
  const quote = (name: string): string => `"${name.replace(/["\\]/g, '\\$&')}"`;
  const toEdge = ({ from, to, label, previewOnly }: Arrow): string =>
    `${quote(from)} -> ${quote(to)} [label="${label}"${previewOnly ? ', style=dashed' : ''}]`;
  const statements = ['rankdir=LR', 'node [shape=box]', ...nodes.map(quote), ...arrows.map(toEdge)];
  return ['digraph {', ...statements.map((each) => `  ${each};`), '}'];
}

function toMermaid(nodes: readonly string[], arrows: Arrow[]): Line[] {
  const ids = new Map(nodes.map((node, index) => [node, `n${index}`]));
  // Mermaid parses labels as Markdown and HTML, so special characters are written as entities.
  const escape = (name: string): string =>
    name.replace(/[^\p{L}\p{N}@/.-]/gu, (character) => `#${character.codePointAt(0)};`);
  const toNode = (name: string): string => `  ${ids.get(name)}["${escape(name)}"]`;
  const toEdge = ({ from, to, previewOnly }: Arrow): string =>
    `  ${ids.get(from)} ${previewOnly ? '-.->' : '-->'} ${ids.get(to)}`;
  return ['flowchart LR', ...nodes.map(toNode), ...arrows.map(toEdge)];
}
