// Glob patterns, as ignore files, `package.json` and `tsconfig.json` have them.

import { filter, Minimatch } from 'minimatch';
import { contains, segmentsBetween } from '../../fs/disk';
import type { Span } from '../../languages/reference';

/** The patterns of a file such as `.gitignore`. A `glob` is without the `!` that negates it. */
export function ignorePatternsIn(text: string): { glob: string; isNegated: boolean; span: Span }[] {
  return [...text.matchAll(/^(?!#)!?(.*\S)/gm)].map(({ 0: line, 1: glob, index }) => ({
    glob: glob!,
    isNegated: line.startsWith('!'),
    span: [index, index + line.length],
  }));
}

/**
 * Tests files against a pattern that starts from `folder`. A match of a folder covers all in it.
 * @param matchBase Whether a pattern without a slash matches at any depth, as in `.gitignore`.
 */
export function matcherOf(
  pattern: string,
  folder: string,
  matchBase: boolean,
): (file: string) => boolean {
  const glob = pattern.replace(/\/$/, '');
  const anchored = matchBase && !glob.includes('/') ? `**/${glob}` : glob.replace(/^\.?\//, '');
  const options = { dot: true, nonegate: true, nocomment: true };
  const matcher = new Minimatch(`${anchored}{,/**}`, options);
  return (file) => contains(folder, file) && matcher.match(segmentsBetween(folder, file).join('/'));
}

/** A quick test that errs towards true: a pattern can match only if each segment matches some name. */
export function mayIgnore(ignoreFileText: string, names: readonly string[]): boolean {
  const matchesSome = (segment: string): boolean =>
    segment === '' || names.some(filter(segment, { dot: true, nocase: true }));
  // npm trims each line.
  return ignorePatternsIn(ignoreFileText.replace(/^[^\S\n]+/gm, '')).some(
    ({ glob, isNegated }) =>
      !isNegated && (glob.includes('{') || glob.split('/').every(matchesSome)),
  );
}
