import { diffWordsWithSpace, structuredPatch } from 'diff';
import { indentMarkup } from '../../preview/catalog/code-block';

/** Beyond this many edits a diff is slow to find, and no easier to read than both versions. */
const MAX_EDITS = 2000;
const MAX_WORD_EDITS = 20;

export interface DiffLine {
  kind: 'added' | 'removed' | 'same' | 'gap';
  parts: { text: string; isMarked?: boolean }[];
}

const KINDS: Record<string, DiffLine['kind']> = { '+': 'added', '-': 'removed', ' ': 'same' };

/** The changed lines of some HTML, with three lines of context. */
export function diffMarkup(before: string, after: string): DiffLine[] {
  const indented = [before, after].map(indentMarkup);
  // Indenting would hide a change to whitespace alone.
  const [old = '', current = ''] = indented[0] === indented[1] ? [before, after] : indented;
  const options = { context: 3, maxEditLength: MAX_EDITS };
  const ended = (text: string): string => text && `${text}\n`;
  const patch = structuredPatch('', '', ended(old), ended(current), '', '', options);
  const hunks = patch?.hunks.map(({ lines }) => lines) ?? [
    [...old.split('\n').map((it) => `-${it}`), ...current.split('\n').map((it) => `+${it}`)],
  ];
  const gap: DiffLine = { kind: 'gap', parts: [] };
  return hunks.flatMap((lines) => [gap, ...withMarkedWords(lines.map(toLine))]).slice(1);
}

function toLine(line: string): DiffLine {
  return { kind: KINDS[line[0]!]!, parts: [{ text: line.slice(1) }] };
}

/** Where some lines are replaced by as many others, it marks the words that differ. */
function withMarkedWords(lines: DiffLine[]): DiffLine[] {
  const signs = lines.map(({ kind }) => kind[0]).join('');
  for (const { 1: removed = '', 2: added = '', index } of signs.matchAll(/(r+)(a*)/g)) {
    for (let at = index; removed.length === added.length && at < index + added.length; at++) {
      const [old, current] = [lines[at]!, lines[at + added.length]!];
      const options = { maxEditLength: MAX_WORD_EDITS };
      const words = diffWordsWithSpace(old.parts[0]!.text, current.parts[0]!.text, options);
      if (!words) continue;
      const partsWithout = (other: 'added' | 'removed'): DiffLine['parts'] =>
        words
          .filter((word) => !word[other])
          .map((word) => ({ text: word.value, isMarked: word.added || word.removed }));
      old.parts = partsWithout('added');
      current.parts = partsWithout('removed');
    }
  }
  return lines;
}
