import { Pantry } from '../model/pantry';

// Node finds the names that an ES module may import by looking for assignments like these.
(exports as typeof Pantry).isPantry = Pantry.isPantry;
(exports as typeof Pantry).isValidName = Pantry.isValidName;

export = Pantry;
