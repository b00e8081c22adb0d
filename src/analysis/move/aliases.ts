import path from 'node:path';
import type { Relocation } from './relocation';

/** An entry of `imports`, `exports` or `paths`. Both parts may have a `*`. */
export interface Alias {
  key: string;
  /** Absolute. */
  target: string;
}

/**
 * For a name that leads into the moved folder by an alias: the name after the move, `null` if
 * the alias will not reach that far, and `undefined` if none of the package's own is at work.
 */
export function aliasAfter(
  name: string,
  aliases: readonly Alias[],
  relocation: Relocation,
): string | null | undefined {
  const specificity = ({ key }: Alias): number => `${key}*`.indexOf('*');
  const fitting = aliases.filter(({ key }) => starIn(name, key) !== undefined);
  for (const { key, target } of fitting.sort((a, b) => specificity(b) - specificity(a))) {
    // The alias is rewritten itself.
    if (relocation.moves(target)) return name;
    const file = path.resolve(target.replace('*', () => starIn(name, key)!));
    if (!relocation.moves(file)) continue;
    const star = starIn(relocation.place(file), target)?.replaceAll(path.sep, '/');
    return star === undefined ? null : key.replace('*', () => star);
  }
  return undefined;
}

/** What the `*` of a pattern stands for, if the text fits it. */
function starIn(text: string, pattern: string): string | undefined {
  const [before = '', after] = pattern.split('*');
  if (after === undefined) return text === pattern ? '' : undefined;
  const fits = text.startsWith(before) && text.slice(before.length).endsWith(after);
  return fits ? text.slice(before.length, text.length - after.length) : undefined;
}
