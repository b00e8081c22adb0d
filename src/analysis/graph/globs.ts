import path from 'node:path';
import escapeRegExp from 'lodash/escapeRegExp';
import { childPath, realPath } from '../../fs/disk';
import type { Glob } from '../../languages/reference';
import type { Listings } from './listings';

const WILDCARDS: Record<string, string> = {
  '**/': '(?:.*/)?',
  '**': '.*',
  '*': '[^/]*',
  '?': '[^/]',
};

/** The real paths of the files that a glob in a script of `folder` takes in. */
export function matchesOf(
  { pattern, excluded }: Glob,
  folder: string,
  listings: Listings,
): string[] {
  const fixed = /^(?:[^*?[{\\]*\/)?/.exec(pattern)![0];
  const [wanted, unwanted] = [toRegExp(pattern), excluded.map(toRegExp)];
  const maxDepth = pattern.includes('**')
    ? Infinity
    : pattern.slice(fixed.length).split('/').length;
  const matches: string[] = [];
  const seen = new Set<string>();

  function visit(location: string, way: string, depth: number): void {
    const real = realPath(location);
    if (depth > maxDepth || seen.has(real)) return;
    seen.add(real);
    for (const name of listings.namesIn(real)) {
      if (name.startsWith('.') || name === 'node_modules') continue;
      const [file, written] = [childPath(real, name), way + name];
      if (listings.entryAt(file)?.isDirectory()) visit(file, `${written}/`, depth + 1);
      else if (wanted.test(written) && !unwanted.some((each) => each.test(written))) {
        if (listings.isFile(file)) matches.push(realPath(file));
      }
    }
  }
  visit(path.resolve(folder, fixed), fixed, 1);
  return matches;
}

function toRegExp(pattern: string): RegExp {
  const translate = (text: string): string =>
    text.replace(
      /\\(.)|\{([^{}]*)\}|\[(!?)([^\]\\]+)\]|\*\*\/?|[^]/g,
      (all, ...groups: string[]) => {
        const [escaped, choices, not, range] = groups;
        if (choices !== undefined) return `(?:${choices.split(',').map(translate).join('|')})`;
        if (range !== undefined) return `[${not ? '^' : ''}${range.replace(/(.)-(.)/g, inOrder)}]`;
        return WILDCARDS[all] ?? escapeRegExp(escaped ?? all);
      },
    );
  return new RegExp(`^${translate(pattern)}$`);
}

/** A backward range holds nothing, where a regular expression would throw. */
function inOrder(range: string, first: string, last: string): string {
  return first <= last ? range : '';
}
