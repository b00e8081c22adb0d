import { Ingredient } from '../model/ingredient';

export = Ingredient;
