import { Option, type Command } from 'commander';
import type { Graph } from '../analysis/graph/graph';
import { examples } from './arguments';
import { currentPantry } from './current-pantry';
import { GRAPH_FORMATS } from './graph-formats';
import { withProgress } from './progress';
import { placeOf, printNote, printResult, styled } from './terminal';

interface GraphOptions {
  format: keyof typeof GRAPH_FORMATS;
  uses?: string;
  usedBy?: string;
  affected?: string[];
}

export function addGraph(program: Command): void {
  const format = new Option('--format <format>', 'how to print the whole graph');
  program
    .command('graph')
    .description('show which ingredient uses which, across templates, styles and scripts')
    .addOption(format.choices(Object.keys(GRAPH_FORMATS)).default('text'))
    .addOption(
      new Option('--uses <path>', 'list all that this ingredient uses').conflicts([
        'usedBy',
        'affected',
      ]),
    )
    .addOption(
      new Option('--used-by <path>', 'list all that use this ingredient').conflicts('affected'),
    )
    .option('--affected <file...>', 'list all that a change to these files affects')
    .addHelpText(
      'after',
      examples(
        'graph --format mermaid',
        'graph --used-by @acme/ui/button',
        'graph --affected src/button/index.scss',
      ),
    )
    .action(async (options: GraphOptions, command: Command) => {
      const isQuestion = (options.uses ?? options.usedBy ?? options.affected) !== undefined;
      if (isQuestion && options.format !== 'text') {
        command.error(
          'error: --format is for the whole graph, not for --uses, --used-by or --affected',
        );
      }
      const { buildGraph } = require('../analysis/graph') as typeof import('../analysis/graph');
      const graph = await withProgress('Reading sources', async () =>
        buildGraph(await currentPantry(command)),
      );
      for (const skipped of graph.skipped) {
        printNote([
          styled('yellow', 'warning: '),
          `${placeOf(skipped)} is left out of the graph: ${skipped.reason}`,
        ]);
      }

      if (isQuestion) {
        const ingredientPaths = answer(graph, options);
        return printResult(command, ingredientPaths, () => ingredientPaths);
      }
      const whole = {
        nodes: graph.nodes,
        edges: graph.edges,
        order: graph.order(),
        cycles: graph.cycles(),
      };
      printResult(command, whole, () => GRAPH_FORMATS[options.format](graph));
    });
}

function answer(graph: Graph, { uses, usedBy, affected = [] }: GraphOptions): string[] {
  if (uses !== undefined) return graph.dependenciesOf(uses, { transitive: true });
  if (usedBy !== undefined) return graph.dependentsOf(usedBy, { transitive: true });
  return graph.affectedBy(affected);
}
