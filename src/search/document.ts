import type { Ingredient } from '../core/model/ingredient';
import { ingredientPathOf } from '../core/model/ingredient-path';
import { docsOf } from '../markdown/read-docs';
import type { SearchDocument } from './search-index';

export function documentOf(ingredient: Ingredient): SearchDocument {
  return {
    ingredientPath: ingredientPathOf(ingredient),
    name: ingredient.name,
    ...docsOf(ingredient),
  };
}
