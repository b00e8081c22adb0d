import once from 'lodash/once';
import type { Container, CssSyntaxError } from 'postcss';
import { MAX_DEPTH, nestedTooDeeply, ScanError } from './reference';

// This stops PostCSS from opening whatever a `sourceMappingURL` comment names.
const OPTIONS = { map: { prev: false } };

const PARSERS = {
  css: once(() => require('postcss') as typeof import('postcss')),
  scss: once(() => require('postcss-scss') as typeof import('postcss-scss')),
};

export function expectWellFormed(text: string, syntax: 'scss' | 'css'): void {
  const { parse } = PARSERS[syntax]();
  let root: Container;
  try {
    root = parse(text, OPTIONS);
  } catch (error) {
    if (error instanceof RangeError) throw nestedTooDeeply();
    const { reason, message, line = 1, column = 1 } = error as CssSyntaxError;
    throw new ScanError(reason ?? message, { line, column });
  }
  expectShallow(root, 0);
}

function expectShallow({ nodes = [] }: Container, depth: number): void {
  if (depth > MAX_DEPTH) throw nestedTooDeeply();
  for (const node of nodes) if ('nodes' in node) expectShallow(node, depth + 1);
}
