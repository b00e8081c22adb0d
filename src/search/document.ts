import type { Ingredient } from '../model/ingredient';
import { ingredientPathOf } from '../model/ingredient-path';
import { docsOf } from '../prose/read-docs';
import type { SearchDocument } from './search-index';

export function documentOf(ingredient: Ingredient): SearchDocument {
  return {
    ingredientPath: ingredientPathOf(ingredient),
    name: ingredient.name,
    ...docsOf(ingredient),
  };
}
