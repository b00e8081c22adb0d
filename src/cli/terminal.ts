// All output goes through here. Results go to stdout, and notes and errors to stderr. Text from a
// pantry is untrusted, so control characters are escaped.

import path from 'node:path';
import { styleText } from 'node:util';
import type { Command } from 'commander';
import type { FileLocation } from '../core/model/collections';
import { globalsOf } from './arguments';

/** Control characters, bidirectional overrides and Unicode line separators. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

const STYLES = {
  bold: ['bold'],
  dim: ['dim'],
  red: ['red'],
  yellow: ['yellow'],
  marked: ['bold', 'cyan'],
} as const;

export type Style = keyof typeof STYLES;

/** Plain or styled text. */
export type Span = string | { text: string; style: Style };

export type Line = Span | readonly Span[];

export function styled(style: Style, text: string): Span {
  return { text, style };
}

function escape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

function printable(text: string): string {
  return text.replace(UNPRINTABLE, escape);
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb';
}

export function render(line: Line, stream?: NodeJS.WriteStream): string {
  const hasColor = stream && isTerminal(stream) && !process.env.NO_COLOR;
  const renderSpan = (span: Span): string => {
    if (typeof span === 'string') return printable(span);
    const text = printable(span.text);
    return hasColor ? styleText([...STYLES[span.style]], text, { validateStream: false }) : text;
  };
  return [line].flat().map(renderSpan).join('');
}

export function print(lines: readonly Line[], stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(lines.map((line) => `${render(line, stream).trimEnd()}\n`).join(''));
}

/** Prints `value` as JSON with `--json`, and otherwise prints the result of `toLines`. */
export function printResult(
  command: Command,
  value: unknown,
  toLines: () => readonly Line[],
): void {
  if (globalsOf(command).json) printJson(value);
  else print(toLines());
}

export function printJson(value: unknown): void {
  // The escapes that `printable` adds are also valid in JSON.
  print(JSON.stringify(value, null, 2).split('\n'));
}

/** Tabs and line endings are not escaped, so that the diff can be applied. */
export function printDiff(diff: string): void {
  const whitespace = /(\t|\r?\n)/;
  process.stdout.write(
    diff
      .split(whitespace)
      .map((part, index) => (index % 2 ? part : printable(part)))
      .join(''),
  );
}

export function printNote(line: Line): void {
  print([line], process.stderr);
}

export function printWarning(message: string): void {
  printNote([styled('yellow', 'warning: '), message]);
}

export function printError(message: string): void {
  const [first = '', ...rest] = message.split('\n');
  print([[styled('red', 'error: '), first], ...rest], process.stderr);
}

/** Aligns the rows in columns. */
export function table(rows: readonly (readonly Line[])[]): Line[] {
  const widthOf = (cell: Line): number => [...render(cell).replace(/\p{M}/gu, '')].length;
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, widthOf(row[column]!)), 0),
  );
  return rows.map((row) =>
    row.flatMap((cell, column) =>
      column === row.length - 1
        ? cell
        : [cell, ' '.repeat(widths[column]! - widthOf(cell) + 2)].flat(),
    ),
  );
}

export function relative(file: string): string {
  return path.relative('.', file) || '.';
}

export function formatLocation({ file, line, column }: FileLocation): string {
  return `${relative(file)}:${line}:${column}`;
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}
