import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';

/**
 * Throws unless an ingredient or a group called `name` can stand beside `others`.
 * Letter case is disregarded, since the pantry may be installed where the disk has none.
 */
export function expectFreeName(name: string, others: readonly Ingredient[]): void {
  const wanted = `${name}/`.toLowerCase();
  for (const other of others) {
    const taken = other.name && `${other.name}/`.toLowerCase();
    const otherPath = ingredientPathOf(other);
    if (wanted === taken) throw new Error(`The ingredient "${otherPath}" exists already.`);
    if (wanted.startsWith(taken))
      throw new Error(`"${name}" would lie inside "${otherPath}", and ingredients do not nest.`);
    if (taken.startsWith(wanted))
      throw new Error(`"${name}" is a group, and as an ingredient it would hide "${otherPath}".`);
  }
}
