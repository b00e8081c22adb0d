import { Option, type Command } from 'commander';
import type { Graph } from '../analysis/graph/graph';
import { runAsync } from '../async/task';
import { byText, groupIntoMap } from '../core/model/collections';
import { toSettings } from '../core/resolution/config';
import { examples, globalsOf } from './arguments';
import { currentPantry } from './current-pantry';
import { withProgress } from './progress';
import {
  formatLocation,
  print,
  printJson,
  printResult,
  printWarning,
  styled,
  table,
  type Line,
} from './terminal';

const GRAPH_FORMATS = { text: toText, dot: toDot, mermaid: toMermaid };

interface GraphOptions {
  format: keyof typeof GRAPH_FORMATS;
  uses?: string;
  usedBy?: string;
  affected?: string[];
}

export function addGraph(program: Command): void {
  const format = new Option('--format <format>', 'the output format for the whole graph');
  program
    .command('graph')
    .description('show the dependencies between ingredients, in templates, styles and scripts')
    .addOption(format.choices(Object.keys(GRAPH_FORMATS)).default('text'))
    .addOption(
      new Option('--uses <ingredient>', 'list what the ingredient uses, even indirectly').conflicts(
        ['usedBy', 'affected'],
      ),
    )
    .addOption(
      new Option(
        '--used-by <ingredient>',
        'list what uses the ingredient, even indirectly',
      ).conflicts('affected'),
    )
    .option('--affected <file...>', 'list the ingredients affected by changes to these files')
    .addHelpText(
      'after',
      examples(
        'graph --format mermaid',
        'graph --used-by @acme/ui/button',
        'graph --affected src/button/index.scss',
      ),
    )
    .action(async (options: GraphOptions, command: Command) => {
      if (isQuery(options) && options.format !== 'text') {
        command.error('error: --format cannot be used with --uses, --used-by or --affected');
      }
      await printGraph(options, command);
    });
}

async function printGraph(options: GraphOptions, command: Command): Promise<void> {
  const { graphOf } =
    require('../analysis/graph/graph') as typeof import('../analysis/graph/graph');
  const { buildModuleGraph, withoutSharedUses } =
    require('../analysis/graph/module-graph') as typeof import('../analysis/graph/module-graph');
  const modules = await withProgress('Reading sources', async () =>
    runAsync(buildModuleGraph(await currentPantry(command), toSettings())),
  );
  // Every preview loads the pantry's shared files, so drawing those edges would hide the others.
  const isDrawing = !isQuery(options) && !globalsOf(command).json;
  const graph = graphOf(isDrawing ? withoutSharedUses(modules) : modules);
  for (const skipped of graph.skipped) {
    printWarning(`${formatLocation(skipped)} is left out of the graph: ${skipped.reason}`);
  }

  if (isDrawing) {
    print(GRAPH_FORMATS[options.format](graph));
  } else if (isQuery(options)) {
    const ingredientPaths = runQuery(graph, options);
    printResult(command, ingredientPaths, () => ingredientPaths);
  } else {
    printJson({
      nodes: graph.nodes,
      edges: graph.edges,
      order: graph.order(),
      cycles: graph.cycles(),
    });
  }
}

function isQuery({ uses, usedBy, affected }: GraphOptions): boolean {
  return (uses ?? usedBy ?? affected) !== undefined;
}

function runQuery(graph: Graph, { uses, usedBy, affected = [] }: GraphOptions): string[] {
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
    const label = [...new Set(shown.map((edge) => edge.language))].sort(byText).join(', ');
    return { from: group[0]!.from, to: group[0]!.to, label, previewOnly };
  });
  return arrows.sort((a, b) => byText(a.from, b.from) || byText(a.to, b.to));
}

function toText(graph: Graph): Line[] {
  const arrows = arrowsOf(graph);
  const lines = table(
    arrows.map(({ to, label, previewOnly }) => [
      `  ${to}`,
      styled('dim', previewOnly ? `${label} (preview only)` : label),
    ]),
  );
  const linesByNode = new Map(
    graph.nodes.map((node): [string, Line[]] => [node, [styled('bold', node)]]),
  );
  arrows.forEach(({ from }, index) => linesByNode.get(from)!.push(lines[index]!));
  return [...linesByNode.values()].flat();
}

function toDot(graph: Graph): Line[] {
  const quote = (name: string): string => `"${name.replace(/["\\]/g, '\\$&')}"`;
  return [
    'digraph {',
    '  rankdir=LR;',
    '  node [shape=box];',
    ...graph.nodes.map((node) => `  ${quote(node)};`),
    ...arrowsOf(graph).map(
      ({ from, to, label, previewOnly }) =>
        `  ${quote(from)} -> ${quote(to)} [label="${label}"${previewOnly ? ', style=dashed' : ''}];`,
    ),
    '}',
  ];
}

function toMermaid(graph: Graph): Line[] {
  const ids = new Map(graph.nodes.map((node, index) => [node, `n${index}`]));
  // Mermaid parses labels as Markdown and HTML, so special characters are written as entities.
  const quote = (name: string): string =>
    `"${name.replace(/[^\p{L}\p{N}@/.-]/gu, (character) => `#${character.codePointAt(0)};`)}"`;
  return [
    'flowchart LR',
    ...graph.nodes.map((node) => `  ${ids.get(node)}[${quote(node)}]`),
    ...arrowsOf(graph).map(
      ({ from, to, previewOnly }) =>
        `  ${ids.get(from)} ${previewOnly ? '-.->' : '-->'} ${ids.get(to)}`,
    ),
  ];
}
