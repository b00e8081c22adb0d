import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';

/**
 * Throws unless an ingredient or a group called `name` can exist beside `others`.
 * It ignores letter case, since the pantry may be installed on a case-insensitive file system.
 */
export function expectFreeName(name: string, others: readonly Ingredient[]): void {
  const folder = `${name}/`.toLowerCase();
  for (const other of others) {
    const taken = other.name && `${other.name}/`.toLowerCase();
    const otherPath = ingredientPathOf(other);
    if (folder === taken) throw new Error(`The ingredient "${otherPath}" exists already.`);
    if (folder.startsWith(taken))
      throw new Error(`"${name}" would be inside "${otherPath}", and ingredients do not nest.`);
    if (taken.startsWith(folder))
      throw new Error(`"${name}" is a group, and as an ingredient it would hide "${otherPath}".`);
  }
}
