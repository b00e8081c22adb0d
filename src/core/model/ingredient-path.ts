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
 * Splits an ingredient path into a pantry name and an ingredient name. It does not read the disk.
 *
 * @returns `null` if either name is missing or invalid.
 * @throws {TypeError} If `text` is not a string.
 * @example
 * parseIngredientPath('@acme/ui/forms/field'); // { pantry: '@acme/ui', ingredient: 'forms/field' }
 */
export function parseIngredientPath(text: string): { pantry: string; ingredient: string } | null {
  expectString(text, 'ingredientPath');
  const { packageName: pantry, segments } = splitRequest(text);
  const ingredient = segments.join('/');
  const isValid = Ingredient.isValidName(ingredient) && Pantry.isValidName(pantry);
  return isValid ? { pantry, ingredient } : null;
}

/** The ingredient's full name, such as `@acme/ui/forms/field`. */
export function ingredientPathOf({ pantryName, name }: Ingredient): string {
  return name === '' ? pantryName : `${pantryName}/${name}`;
}

/** Whether no segment is empty, `.` or `..`, or has a `\`, which could hide a `..` on Windows. */
export function isNormalized(segments: readonly string[]): boolean {
  return segments.every((segment) => !/^\.{0,2}$|\\/.test(segment));
}
