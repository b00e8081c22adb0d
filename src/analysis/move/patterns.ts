// A glob that does not name the moved folder may still match its files before the move and not after.

import path from 'node:path';
import { Minimatch } from 'minimatch';
import { contains, segmentsBetween } from '../../fs/disk';
import { positionFinder } from '../../languages/reference';
import type { Document } from '../fix/document';
import { noFindings, type Findings } from './findings';
import type { Relocation } from './relocation';

export interface Pattern {
  /** The folder that it starts from, before the move. */
  folder: string;
  before: string;
  /** As it is rewritten. */
  after: string;
  /** Whether one without a slash matches at any depth, as in `.gitignore`. */
  matchBase: boolean;
}

/** Says how a pattern's matches among the moved files change, if they do. */
export function changeIn(
  { folder, before, after, matchBase }: Pattern,
  relocation: Relocation,
  movedFiles: readonly string[],
): string | undefined {
  const [matched, matches] = [
    matcherOf(before, folder, matchBase),
    matcherOf(after, relocation.pathAfter(folder), matchBase),
  ];
  const file = movedFiles.find((each) => matched(each) !== matches(relocation.pathAfter(each)));
  if (!file) return undefined;
  const name = segmentsBetween(relocation.folder, relocation.pathAfter(file)).join('/');
  return `"${before}" will ${matched(file) ? 'no longer' : 'now'} match ${name}.`;
}

/** A pattern that matches a folder matches everything in it. */
function matcherOf(pattern: string, folder: string, matchBase: boolean): (file: string) => boolean {
  const glob = pattern.replace(/\/$/, '');
  const isAnywhere = matchBase && !glob.includes('/');
  const anchored = isAnywhere ? `**/${glob}` : glob.replace(/^\.?\//, '');
  const matcher = new Minimatch(`${anchored}{,/**}`, {
    dot: true,
    nonegate: true,
    nocomment: true,
  });
  return (file) => contains(folder, file) && matcher.match(segmentsBetween(folder, file).join('/'));
}

/** `.gitignore`, `.npmignore`, `.prettierignore` and the like. */
export function isIgnoreFile(file: string): boolean {
  return /^\.\w*ignore$/.test(path.basename(file));
}

export function findInIgnoreFile(
  { file, text }: Document,
  relocation: Relocation,
  movedFiles: readonly string[],
): Findings {
  const findings = noFindings();
  const positionAt = positionFinder(text);
  for (const { 0: line, 1: glob, index } of text.matchAll(/^(?!#)!?(.*\S)/gm)) {
    const pattern = { folder: path.dirname(file), before: glob!, after: glob!, matchBase: true };
    const message = changeIn(pattern, relocation, movedFiles);
    if (!message) continue;
    findings.handled.push([index, index + line.length]);
    findings.warnings.push({ file, ...positionAt(index), message });
  }
  return findings;
}
