// Lays out the calls that the catalog offers to copy.

/** What fits in the catalog's column without wrapping. */
const MAX_LINE = 48;

/** Stands for the content of a block that has no example. */
export const BLOCK_PLACEHOLDER = '…';

/**
 * Puts the items on one line if they fit, and otherwise one on each. On one line, `padding` comes after
 * `open`. Items are not indented inside, since a line break there may be part of a string.
 */
export function formatList(
  open: string,
  items: readonly string[],
  close: string,
  { separator = ',', padding = '', indent = '' } = {},
): string {
  if (items.length === 0) return open + close;
  const line = items.join(`${separator} `);
  if (indent.length + line.length <= MAX_LINE && !line.includes('\n'))
    return open + padding + line + (separator && padding) + close;
  return `${open}\n${items.map((item) => `${indent}  ${item}`).join(`${separator}\n`)}\n${indent}${close}`;
}
