import { expectString } from './arguments';
import { Ingredient } from './ingredient';
import { Pantry } from './pantry';

/** Splits `@acme/ui/card/footer` into its package name and the segments after it. */
export function splitRequest(request: string): { packageName: string; segments: string[] } {
  const segments = request.split('/');
  const packageName = segments.splice(0, request.startsWith('@') ? 2 : 1).join('/');
  return { packageName, segments };
}

/**
 * Splits an ingredient path into its two names, or gives `null` if either is invalid.
 *
 * @example
 * parseIngredientPath('@acme/ui/forms/field'); // { pantry: '@acme/ui', ingredient: 'forms/field' }
 */
export function parseIngredientPath(text: string): { pantry: string; ingredient: string } | null {
  expectString(text, 'ingredientPath');
  const { packageName: pantry, segments } = splitRequest(text);
  const ingredient = segments.join('/');
  if (ingredient === '') return null;
  return Pantry.isValidName(pantry) && Ingredient.isValidName(ingredient)
    ? { pantry, ingredient }
    : null;
}

export function ingredientPathOf({ pantryName, name }: Ingredient): string {
  return name === '' ? pantryName : `${pantryName}/${name}`;
}

/** spec.md#normalized-path. A backslash is out too: on Windows it would hide a `..`. */
export function isNormalized(segments: readonly string[]): boolean {
  return segments.every((segment) => !/^\.{0,2}$|\\/.test(segment));
}
