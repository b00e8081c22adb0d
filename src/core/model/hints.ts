// Builds the `hint` of an error: a sentence that helps the user to fix it.

import { INGREDIENT_FILE } from './entry-points';
import { presentEntryPoints, type Ingredient } from './ingredient';

/** The candidate that `name` most likely means, allowing for typos and a missing group. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const { distance } = require('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const target = name.toLowerCase();
  const targetBase = basenameOf(target);
  let nearest: string | undefined;
  let bestCost = Math.max(2, Math.floor(targetBase.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    const cost = Math.min(distance(target, known), distance(targetBase, basenameOf(known)) + 1.5);
    if (cost < bestCost) [nearest, bestCost] = [candidate, cost];
  }
  return nearest;
}

function basenameOf(name: string): string {
  return name.slice(name.lastIndexOf('/') + 1);
}

/**
 * @param known The names of all the ingredients in the pantry.
 * @param isPlainFolder Whether `name` is a folder without an `ingredient.md`.
 */
export function missingIngredientHint(
  name: string,
  known: readonly string[],
  isPlainFolder: boolean,
): string {
  if (known.length === 0)
    return `The pantry is empty: no folder in it contains an ${INGREDIENT_FILE}.`;
  const ancestor = known.find((other) => other === '' || name.startsWith(`${other}/`));
  if (ancestor === '')
    return `The ${INGREDIENT_FILE} at the pantry root hides every folder below it.`;
  if (ancestor) return `"${ancestor}" is an ingredient, and ingredients do not nest.`;
  const children = known.filter((other) => other.startsWith(`${name}/`));
  if (children.length > 0) return `"${name}" is a group. It holds ${shortList(children)}.`;
  if (isPlainFolder) return `The folder exists, but it holds no ${INGREDIENT_FILE}.`;
  const nearest = nearestName(name, known);
  return nearest ? `Did you mean "${nearest}"?` : `The pantry holds ${shortList(known)}.`;
}

export function shortList(names: readonly string[]): string {
  const shown = names.slice(0, 8).join(', ');
  return names.length > 8 ? `${shown} and ${names.length - 8} more` : shown;
}

export function entryPointsHint(ingredient: Ingredient): string {
  const present = presentEntryPoints(ingredient).map(([key, file]) => `${key} (${file})`);
  if (present.length === 0) return 'It has no entry points.';
  return `Its entry points are ${present.join(', ')}.`;
}
