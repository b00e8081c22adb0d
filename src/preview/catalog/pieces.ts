// Markdown becomes HTML once, with slots for what depends on the disk and on the page's address.

import { parser } from '../../markdown/parser';

export const { escapeHtml } = parser.utils;

export type Slot = {
  /** The block that holds it, counted from 1, and what to look for from there. */
  line: number;
  written: string;
} & (
  | { kind: 'href' | 'srcset'; url: string }
  | { kind: 'picture'; url: string; alt: string; attributes: string }
  | { kind: 'preview'; variant?: string; modelPath?: string }
);

/** A function stands for HTML that takes long to make, and that the list of pages has no use for. */
export type Piece = string | (() => string) | Slot;

export function attribute(name: string, value: string | number | null | undefined): string {
  return value === undefined || value === null ? '' : ` ${name}="${escapeHtml(String(value))}"`;
}

/** Makes one string of each run of them. */
export function compact(pieces: readonly Piece[]): Piece[] {
  const runs: (string[] | Exclude<Piece, string>)[] = [];
  for (const piece of pieces) {
    const last = runs.at(-1);
    if (typeof piece !== 'string') runs.push(piece);
    else if (Array.isArray(last)) last.push(piece);
    else runs.push([piece]);
  }
  return runs.map((run) => (Array.isArray(run) ? run.join('') : run));
}
