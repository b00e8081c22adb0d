import { Pantry } from '../model/pantry';

export = Pantry;
