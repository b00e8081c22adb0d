import { waitFor, type Task } from '../io/task';
import { Ingredient } from '../model/ingredient';
import { folderOf, type PantryPlace } from './place';
import {
  applyCustomTests,
  applyDeclaredNames,
  defaultEntryPoints,
  type CustomTests,
} from './predicates';

/** Makes the ingredients of one pantry from their listings. They are whole once `finish` is done. */
export class IngredientBuilder {
  readonly #pending: Promise<void>[] = [];

  constructor(
    private readonly pantry: PantryPlace,
    private readonly tests: CustomTests,
  ) {}

  build(name: string, names: readonly string[]): Ingredient {
    const { name: pantryName, root, entryPoints: declared } = this.pantry;
    const ingredient = new Ingredient({ name, path: folderOf(root, name), pantryName });
    ingredient.entryPoints = defaultEntryPoints(names);
    if (declared.size > 0) applyDeclaredNames(ingredient.entryPoints, names, declared);
    if (this.tests.length > 0) {
      applyCustomTests(ingredient.entryPoints, names, this.tests, this.#pending);
    }
    return ingredient;
  }

  *finish(): Task<void> {
    if (this.#pending.length > 0) yield* waitFor(Promise.all(this.#pending), 'A predicate');
  }
}
