import { DEFAULT_ENTRY_POINTS, MARKER } from './entry-points';
import { presentEntryPoints, type Ingredient } from './ingredient';
import { getOwn } from './collections';

/** The candidate that `name` most likely misspells, or lacks the group of. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const { distance } = require('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const wanted = name.toLowerCase();
  const wantedLeaf = leafOf(wanted);
  let nearest: string | undefined;
  let shortest = Math.max(2, Math.floor(wantedLeaf.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    const cost = Math.min(distance(wanted, known), distance(wantedLeaf, leafOf(known)) + 1.5);
    if (cost < shortest) [nearest, shortest] = [candidate, cost];
  }
  return nearest;
}

function leafOf(name: string): string {
  return name.slice(name.lastIndexOf('/') + 1);
}

export function missingIngredientHint(
  name: string,
  known: readonly string[],
  isUnmarkedFolder: boolean,
): string {
  if (known.length === 0) return `The pantry is empty: no folder in it holds an ${MARKER}.`;
  const outer = known.find((other) => other === '' || name.startsWith(`${other}/`));
  if (outer === '') return `The ${MARKER} at the pantry root hides every folder below it.`;
  if (outer) return `"${outer}" is an ingredient, and ingredients do not nest.`;
  const members = known.filter((other) => other.startsWith(`${name}/`));
  if (members.length > 0) return `"${name}" is a group. It holds ${sample(members)}.`;
  if (isUnmarkedFolder) return `The folder is there, but it holds no ${MARKER}.`;
  const nearest = nearestName(name, known);
  return nearest ? `Did you mean "${nearest}"?` : `The pantry holds ${sample(known)}.`;
}

function sample(names: readonly string[]): string {
  const shown = names.slice(0, 8).join(', ');
  return names.length > 8 ? `${shown} and ${names.length - 8} more` : shown;
}

export function entryPointsHint(ingredient: Ingredient): string {
  const present = presentEntryPoints(ingredient).map(([key, file]) => `${key} (${file})`);
  return present.length > 0
    ? `Its entry points are ${present.join(', ')}.`
    : 'It has no entry points.';
}

export function missingEntryPointHint(ingredient: Ingredient, key: string): string {
  const filename = getOwn<string>(DEFAULT_ENTRY_POINTS, key);
  const remedy = filename ? ` The default file for ${key} is ${filename}.` : '';
  return entryPointsHint(ingredient) + remedy;
}
