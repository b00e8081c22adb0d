import { Pantry } from '../model/pantry';

// This is `roux/lib/pantry`. Node detects the named exports of a CommonJS module by looking for
// assignments to `exports`: https://nodejs.org/api/esm.html#commonjs-namespaces
(exports as typeof Pantry).isPantry = Pantry.isPantry;
(exports as typeof Pantry).isValidName = Pantry.isValidName;

export = Pantry;
