// Finds the ingredients that a command's arguments name.

import { getOwn } from '../core/model/collections';
import type { Ingredient } from '../core/model/ingredient';
import type { Pantry } from '../core/model/pantry';
import { ingredientNotFound } from '../core/resolution/lookup';

/** Accepts a full ingredient path too, and the trailing slash that shell completion adds. */
function namesFor(given: string, pantry: Pantry): [name: string, short: string] {
  const name = given.replace(/\/$/, '');
  return [name, name.startsWith(`${pantry.name}/`) ? name.slice(pantry.name.length + 1) : name];
}

export function ingredientNamed(given: string, pantry: Pantry): Ingredient {
  const [name, short] = namesFor(given, pantry);
  const ingredient = getOwn(pantry.ingredients, name) ?? getOwn(pantry.ingredients, short);
  if (!ingredient) throw ingredientNotFound(pantry, pantry.name, short);
  return ingredient;
}

/** The ingredients of a group, such as `forms`, or else the one of that name. */
export function ingredientsNamed(given: string, pantry: Pantry): Ingredient[] {
  const groups = namesFor(given, pantry);
  const inGroup = Object.values(pantry.ingredients).filter(({ name }) =>
    groups.some((group) => name.startsWith(`${group}/`)),
  );
  return inGroup.length > 0 ? inGroup : [ingredientNamed(given, pantry)];
}
