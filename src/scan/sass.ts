import type { AtRule, Container, CssSyntaxError, Root } from 'postcss';
import { parse as parseScss } from 'postcss-scss';
import parseValue, { type Node as ValueNode, type StringNode } from 'postcss-value-parser';
import { MAX_DEPTH, nestedTooDeeply, placeFinder, ScanError, withLineFeeds } from './reference';
import type { Reference, Scan } from './reference';

const LOADING_RULES = new Set(['use', 'forward', 'import', 'include']);

export function scanSass(source: string): Scan {
  const text = withLineFeeds(source);
  const placeAt = placeFinder(text);
  const references: Reference[] = [];
  const loadCssNames = new Set<string>();

  function visit(rule: AtRule): void {
    if (rule.name === 'include' && loadCssNames.size === 0) return;
    const nodes = significant(parseValue(rule.params).nodes);
    if (rule.name !== 'include' && runsOn(rule, nodes)) {
      throw new ScanError(
        `Expected ";" at the end of this @${rule.name}`,
        placeAt(rule.source!.start!.offset),
      );
    }
    let offset = rule.source?.start?.offset ?? 0;
    for (const url of urlsOf(rule.name, nodes, loadCssNames)) {
      if (url.value === 'sass:meta') loadCssNames.add(loadCssName(nodes));
      if (/^sass:|#\{/.test(url.value)) continue;
      offset = Math.max(offset, text.indexOf(url.quote + url.value, offset + 1));
      references.push({ request: url.value, ...placeAt(offset), isImport: rule.name === 'import' });
    }
  }

  function visitBlock({ nodes = [] }: Container, depth: number): void {
    if (depth > MAX_DEPTH) throw nestedTooDeeply();
    for (const node of nodes) {
      if (node.type === 'atrule' && LOADING_RULES.has(node.name)) visit(node);
      if ('nodes' in node) visitBlock(node, depth + 1);
    }
  }

  visitBlock(parse(text), 0);
  return { references };
}

function parse(text: string): Root {
  try {
    // `prev: false` stops PostCSS from opening whatever a `sourceMappingURL` comment names.
    return parseScss(text, { map: { prev: false } });
  } catch (error) {
    if (error instanceof RangeError) throw nestedTooDeeply();
    const { reason, message, line = 1, column = 1 } = error as CssSyntaxError;
    throw new ScanError(reason ?? message, { line, column });
  }
}

/** PostCSS takes whatever follows a missing semicolon for more of the rule. */
function runsOn({ name, nodes: block }: AtRule, nodes: ValueNode[]): boolean {
  if (block || nodes.some(({ type, value }) => type === 'word' && value.startsWith('@')))
    return true;
  return name !== 'import' && !/^(as\*?|with|show|hide)$/.test(nodes[1]?.value ?? 'as');
}

function significant(nodes: ValueNode[]): ValueNode[] {
  return nodes.filter(({ type }) => type !== 'space' && type !== 'comment');
}

function urlsOf(rule: string, nodes: ValueNode[], loadCssNames: Set<string>): StringNode[] {
  if (rule === 'import') return importedUrls(nodes);
  const url = rule === 'include' ? loadCssUrl(nodes, loadCssNames) : nodes[0];
  return url?.type === 'string' ? [url] : [];
}

/** Sass leaves an import as plain CSS if it is a `url()`, remote, a `.css` file, or has a query. */
function importedUrls(nodes: ValueNode[]): StringNode[] {
  return splitAtCommas(nodes).flatMap(([url, query]) =>
    url?.type === 'string' && !query && !/^(https?:)?\/\/|\.css$/.test(url.value) ? [url] : [],
  );
}

/** What `load-css` is called after this `@use "sass:meta"`. */
function loadCssName([, as, namespace]: ValueNode[]): string {
  const prefix = as?.value === 'as' ? namespace?.value : 'meta';
  return prefix === '*' ? 'load-css' : `${prefix}.load-css`;
}

function loadCssUrl([first, second]: ValueNode[], names: Set<string>): ValueNode | undefined {
  if (!first || !names.has(first.value.replace(/load_css$/, 'load-css'))) return undefined;
  // A space may part the mixin's name from its arguments.
  const call = first.type === 'function' ? first : second;
  if (call?.type !== 'function') return undefined;
  const args = splitAtCommas(significant(call.nodes));
  const url = args.find(([name]) => name?.value === '$url')?.slice(2) ?? args[0];
  return url?.length === 1 ? url[0] : undefined;
}

function splitAtCommas(nodes: ValueNode[]): ValueNode[][] {
  const items: ValueNode[][] = [[]];
  for (const node of nodes) {
    if (node.type === 'div' && node.value === ',') items.push([]);
    else items.at(-1)!.push(node);
  }
  return items;
}
