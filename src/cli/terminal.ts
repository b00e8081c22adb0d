import path from 'node:path';
import type { Command } from 'commander';
import type { FileLocation } from '../core/model/collections';
import { globalsOf } from './arguments';

/** Control characters, and those that reorder text or end a line. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

const STYLES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  yellow: [33, 39],
  marked: ['1;36', '22;39'],
} as const;

export type Style = keyof typeof STYLES;

/** Text, or text in a style. Nothing reaches the terminal except as one of these, made printable. */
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
    const [open, close] = STYLES[span.style];
    return hasColor ? `\x1b[${open}m${printable(span.text)}\x1b[${close}m` : printable(span.text);
  };
  return [line].flat().map(renderSpan).join('');
}

export function print(lines: readonly Line[], stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(lines.map((line) => `${render(line, stream).trimEnd()}\n`).join(''));
}

/** Prints `value` under `--json`, and otherwise what `toLines` makes. */
export function printResult(
  command: Command,
  value: unknown,
  toLines: () => readonly Line[],
): void {
  // The escapes that `printable` writes are JSON's too.
  print(globalsOf(command).json ? JSON.stringify(value, null, 2).split('\n') : toLines());
}

/** Tabs and line ends stay as they are, so that the diff applies. */
export function printDiff(diff: string): void {
  const kept = /(\t|\r?\n)/;
  process.stdout.write(
    diff
      .split(kept)
      .map((part, at) => (at % 2 ? part : printable(part)))
      .join(''),
  );
}

export function printNote(line: Line): void {
  print([line], process.stderr);
}

export function printError(message: string): void {
  const [first = '', ...rest] = message.split('\n');
  print([[styled('red', 'error: '), first], ...rest], process.stderr);
}

/** Pads each column but the last to its widest cell. */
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

export function placeOf({ file, line, column }: FileLocation): string {
  return `${relative(file)}:${line}:${column}`;
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}
