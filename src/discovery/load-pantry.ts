import type { Task } from '../io/task';
import { Pantry } from '../model/pantry';
import { IngredientBuilder } from './ingredient-builder';
import type { PantryPlace } from './place';
import type { CustomTests } from './predicates';
import { walk } from './walk';

/** `onGroup` hears the name of each folder that was read and is no ingredient. */
export function* loadPantry(
  place: PantryPlace,
  tests: CustomTests,
  onGroup?: (name: string) => void,
): Task<Pantry> {
  const builder = new IngredientBuilder(place, tests);
  const { ingredients, groups } = yield* walk(place.root, (name, names) =>
    builder.build(name, names),
  );
  if (onGroup) groups.forEach(onGroup);
  yield* builder.finish();

  // Filled without a prototype: quicker for many keys, and `__proto__` is a key like any other.
  const byName = Object.create(null) as Pantry['ingredients'];
  for (const ingredient of ingredients) byName[ingredient.name] = ingredient;
  const pantry = new Pantry({ name: place.name, path: place.root });
  pantry.ingredients = Object.setPrototypeOf(byName, Object.prototype) as typeof byName;
  return pantry;
}
