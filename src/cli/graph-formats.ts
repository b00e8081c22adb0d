import groupBy from 'lodash/groupBy';
import sortBy from 'lodash/sortBy';
import type { Graph } from '../analysis/graph/graph';
import { LANGUAGES } from '../core/model/languages';
import { styled, table, type Line } from './terminal';

/** All the edges from one ingredient to another, as one. */
interface Arrow {
  from: string;
  to: string;
  label: string;
  previewOnly: boolean;
}

function arrowsOf({ edges }: Graph): Arrow[] {
  const arrows = Object.values(groupBy(edges, ({ from, to }) => `${from}\0${to}`)).map((pair) => {
    const previewOnly = pair.every((edge) => edge.previewOnly);
    const counted = pair.filter((edge) => edge.previewOnly === previewOnly);
    const languages = LANGUAGES.filter((language) =>
      counted.some((edge) => edge.language === language),
    );
    return { from: pair[0]!.from, to: pair[0]!.to, label: languages.join(', '), previewOnly };
  });
  return sortBy(arrows, 'from', 'to');
}

function text(graph: Graph): Line[] {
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

function dot(graph: Graph): Line[] {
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

function mermaid(graph: Graph): Line[] {
  const ids = new Map(graph.nodes.map((node, index) => [node, `n${index}`]));
  // A label is Markdown and HTML to Mermaid, so all but the plainest characters become entities.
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

export const GRAPH_FORMATS = { text, dot, mermaid };
