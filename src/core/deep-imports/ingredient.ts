import { Ingredient } from '../model/ingredient';

// Node finds the names that an ES module may import by looking for assignments like this.
(exports as typeof Ingredient).isValidName = Ingredient.isValidName;

export = Ingredient;
