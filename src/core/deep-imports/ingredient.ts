import { Ingredient } from '../model/ingredient';

// This is `roux/lib/ingredient`. Node detects the named exports of a CommonJS module by looking for
// assignments to `exports`: https://nodejs.org/api/esm.html#commonjs-namespaces
(exports as typeof Ingredient).isValidName = Ingredient.isValidName;

export = Ingredient;
