// All output goes through here. Results go to stdout, and notes and errors to stderr. Text from a
// pantry is untrusted, so control characters are escaped.

import path from 'node:path';
import { styleText } from 'node:util';
import type { Command } from 'commander';
import type { FileLocation } from '../core/model/collections';
import { globalsOf } from './arguments';

/** Control characters, bidirectional overrides and Unicode line separators. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

type Style = Parameters<typeof styleText>[0];

/** Plain or styled text. */
export type Span = string | { text: string; style: Style };

export type Line = Span | readonly Span[];

/** The cells of one row of a table. */
export type Row = readonly Line[];

export function styled(style: Style, text: string): Span {
  return { text, style };
}

function printable(text: string): string {
  return text.replace(UNPRINTABLE, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function printableLines(text: string): string {
  return text.replace(/[^\n]+/g, printable);
}

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb';
}

export function render(line: Line, stream?: NodeJS.WriteStream): string {
  const hasColor = stream && isTerminal(stream) && !process.env.NO_COLOR;
  const renderSpan = (span: Span): string => {
    if (typeof span === 'string') return printable(span);
    const text = printable(span.text);
    return hasColor ? styleText(span.style, text, { validateStream: false }) : text;
  };
  return [line].flat().map(renderSpan).join('');
}

export function print(lines: readonly Line[], stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(lines.map((line) => `${render(line, stream).trimEnd()}\n`).join(''));
}

/** Prints `value` as JSON with `--json`, and otherwise prints the result of `toLines`. */
export function printResult(command: Command, value: unknown, toLines: () => Line[]): void {
  // The escapes that `print` adds are also valid in JSON.
  print(globalsOf(command).json ? JSON.stringify(value, null, 2).split('\n') : toLines());
}

export function printFiles(command: Command, files: string[]): void {
  printResult(command, files, () => files.map(relative));
}

/** Tabs and line endings are not escaped, so that the diff can be applied. */
export function printDiff(diff: string): void {
  process.stdout.write(diff.replace(/[^\t\r\n]+|\r(?!\n)/g, printable));
}

/** In a pipe, the bidirectional marks that real text has are kept, so that a snapshot is exact. */
export function printMarkup(html: string): void {
  if (process.stdout.isTTY) printDiff(html);
  else process.stdout.write(html.replace(/[^\P{Cc}\t\r\n]/gu, printable));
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
export function table(rows: readonly Row[]): Line[] {
  const widthOf = (cell: Line): number => [...render(cell).replace(/\p{M}/gu, '')].length;
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, widthOf(row[column]!)), 0),
  );
  const pad = (cell: Line, column: number): Span[] =>
    [cell, ' '.repeat(widths[column]! - widthOf(cell) + 2)].flat();
  return rows.map((row) => [...row.slice(0, -1).flatMap(pad), row.at(-1)!].flat());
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
