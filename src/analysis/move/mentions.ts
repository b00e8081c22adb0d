// Finds words that look like the old path, in text that no parser reads references from.

import path from 'node:path';
import escapeRegExp from 'lodash/escapeRegExp';
import { isFolder, segmentsBetween } from '../../fs/disk';
import type { Span } from '../../languages/reference';
import { isRelative } from '../../languages/specifier';
import type { Document } from '../fix/document';
import type { Findings } from './findings';
import { startsWithSegments, type Relocation } from './relocation';

const PATH_CHARACTER = /[\w@~#$%./-]/;

/** A build may not have made its folder yet. */
const OUTPUT_FOLDERS = ['dist', 'build', 'lib', 'out', 'es', 'esm', 'cjs'];

interface Mention {
  span: Span;
  /** It looks like the old path only relative to a folder that roux guesses, so it never stops a move. */
  isGuess: boolean;
}

/** Finds the words of a file that would be wrong after the move, if they are paths. */
export function mentionFinder(relocation: Relocation): (document: Document) => Mention[] {
  const { name, folder, from, keepsGroup } = relocation;
  const leaf = escapeRegExp(path.basename(from));
  const [entering, leaving] = [new RegExp(leaf, 'g'), new RegExp(`${leaf}|\\.\\./`, 'g')];
  const fromPackage = segmentsBetween(folder, from).join('/');
  const prefixes = [
    `(^~?|/)${escapeRegExp(relocation.oldPath)}`,
    ...(fromPackage === name ? [] : [`(^|/)${escapeRegExp(fromPackage)}`]),
    // A bundler's alias.
    `^([@~]/|[#$][\\w-]*/)(.*/)?${escapeRegExp(name)}`,
  ];
  const oldPathPattern = new RegExp(`(${prefixes.join('|')})(/|$)`);

  function isOutdated(word: string, start: string, before: string): boolean {
    if (!isRelative(word) && oldPathPattern.test(word)) return true;
    const isPath = word.includes('/') || /@(use|forward|import)\s*["']$/.test(before);
    if (!isPath || word.startsWith('/')) return false;
    const starts = isRelative(word) ? [start] : [start, folder];
    return starts.some((each) => relocation.relativeAfter(each, word) !== word);
  }

  /** As in `<rootDir>/b/x.js`, `${__dirname}/b` or `dist/b/index.js`, but not `</b>` or a URL. */
  function mayBeOutdated(word: string, start: string, before: string): boolean {
    if (word.startsWith('//') || before.endsWith('<') || !word.includes('/')) return false;
    if (!word.startsWith('/')) {
      const [top] = word.replace(/^\.\//, '').split('/');
      const isOutput =
        OUTPUT_FOLDERS.includes(top!) || (top !== '..' && isFolder(path.join(folder, top!)));
      return isOutput && relocation.mayBeBuildOutput(path.join(folder, word));
    }
    // After `**`, it may be at any depth.
    if (before.endsWith('**')) return startsWithSegments(word.slice(1), path.basename(from));
    return (
      [start, folder].some(
        (each) => relocation.moves(path.join(each, word)) && !relocation.moves(each),
      ) || mayBeOutdated(word.slice(1), start, '')
    );
  }

  return ({ file, text }) => {
    const mentions: Mention[] = [];
    const hint = relocation.moves(file) && !keepsGroup ? leaving : entering;
    for (const { 0: found, index } of text.matchAll(hint)) {
      if (index < (mentions.at(-1)?.span[1] ?? 0)) continue;
      const span = wordAround(text, index, index + found.length);
      const before = text.slice(Math.max(0, span[0] - 12), span[0]);
      const context = [text.slice(...span), path.dirname(file), before] as const;
      const isSure = isOutdated(...context);
      if (isSure || mayBeOutdated(...context)) mentions.push({ span, isGuess: !isSure });
    }
    return mentions;
  };
}

/** No path is longer. Without a limit, a long word would be scanned again for each match in it. */
const MAX_WORD_LENGTH = 500;

function wordAround(text: string, first: number, last: number): Span {
  let [start, end] = [first, last];
  while (first - start < MAX_WORD_LENGTH && PATH_CHARACTER.test(text[start - 1] ?? '')) start--;
  while (end - last < MAX_WORD_LENGTH && PATH_CHARACTER.test(text[end] ?? '')) end++;
  // A full stop ends the sentence.
  return [start, /\w\.$/.test(text.slice(start, end)) ? end - 1 : end];
}

/** Warns of the first mention that no parser handled. Throws if the file could not be parsed. */
export function reportMentions(mentions: Mention[], findings: Findings): void {
  if (mentions.length === 0) return;
  const { file, text } = findings.document;
  const isHandled = new Uint8Array(text.length);
  for (const span of findings.handled) isHandled.fill(1, ...span);
  const [first, ...rest] = mentions
    .filter(({ span }) => !isHandled.subarray(...span).includes(1))
    .sort((a, b) => Number(a.isGuess) - Number(b.isGuess));
  if (!first) return;
  const position = findings.positionAt(first.span[0]);
  const word = `"${text.slice(...first.span)}"`;
  if (findings.parseError && !first.isGuess) {
    throw new Error(
      `${file} has ${word} on line ${position.line}, and cannot be parsed: ${findings.parseError}.\n` +
        'Nothing was changed. Fix the file, or take it out of the package until the move is made.',
    );
  }
  const more = rest.length > 0 ? `, as may ${rest.length} more in this file` : '';
  findings.warn(position, `${word} may need the change${more}.`);
}
