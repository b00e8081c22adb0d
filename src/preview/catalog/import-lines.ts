// OLD, removed once unused
import type { Ingredient } from '../../core/model/ingredient';
import { LANGUAGES } from '../../languages';

export function importLinesOf(ingredient: Ingredient, script: string): object[] {
  return LANGUAGES.filter(({ id }) => ingredient.entryPoints[id]).map((language) => ({
    label: language.label,
    line: language.usage(ingredient, script),
  }));
}
