import path from 'node:path';
import type { Relocation } from './relocation';

/** An entry of `imports`, `exports` or `paths`. Both parts may have a `*`. */
export interface Alias {
  key: string;
  /** Absolute. */
  target: string;
}

/**
 * The new form of a specifier that an alias resolves into the moved folder. It is `null` if the alias
 * will not cover the new folder, and `undefined` if none of the package's own aliases applies.
 */
export function aliasAfter(
  specifier: string,
  aliases: readonly Alias[],
  relocation: Relocation,
): string | null | undefined {
  const specificity = ({ key }: Alias): number => `${key}*`.indexOf('*');
  const matching = aliases.filter(({ key }) => starIn(specifier, key) !== undefined);
  for (const { key, target } of matching.sort((a, b) => specificity(b) - specificity(a))) {
    // The alias is rewritten itself.
    if (relocation.moves(target)) return specifier;
    const file = path.resolve(target.replace('*', () => starIn(specifier, key)!));
    if (!relocation.moves(file)) continue;
    const star = starIn(relocation.pathAfter(file), target)?.replaceAll(path.sep, '/');
    return star === undefined ? null : key.replace('*', () => star);
  }
  return undefined;
}

/** What the `*` of a pattern stands for, if the text matches it. */
function starIn(text: string, pattern: string): string | undefined {
  const [before = '', after] = pattern.split('*');
  if (after === undefined) return text === pattern ? '' : undefined;
  const matches = text.startsWith(before) && text.slice(before.length).endsWith(after);
  return matches ? text.slice(before.length, text.length - after.length) : undefined;
}
