import type Validate from 'validate-npm-package-name';
import { keepClassNames } from './class-names';
import type { Ingredient } from './ingredient';

let validate: typeof Validate | undefined;

/** A tree of ingredients, usually an npm package. */
export class Pantry<Custom extends string = never> {
  declare name: string;
  /** The absolute path of the pantry root: the package's folder, joined with `roux.pantryRoot`. */
  declare path: string;
  declare ingredients: Record<string, Ingredient<Custom>>;

  constructor(fields: {
    name?: string;
    path?: string;
    ingredients?: Record<string, Ingredient<Custom>>;
  }) {
    this.name = fields.name as string;
    this.path = fields.path as string;
    this.ingredients = (fields.ingredients && { ...fields.ingredients }) as this['ingredients'];
  }

  /**
   * Whether `name` is valid for a new npm package. It never throws.
   *
   * @example
   * Pantry.isValidName('@acme/ui'); // true
   */
  static isValidName(this: void, name: unknown): boolean {
    // Loaded on first use, because `initialize` does not need it.
    validate ??= require('validate-npm-package-name') as typeof Validate;
    return typeof name === 'string' && validate(name).validForNewPackages;
  }

  /**
   * Whether `value` is a pantry. It compares class names, so it also accepts a pantry from another
   * copy of roux. It never throws.
   *
   * @example
   * Pantry.isPantry(await resolve('@acme/ui')); // true
   */
  static isPantry(this: void, value: unknown): value is Pantry {
    try {
      let prototype = Object.getPrototypeOf(value) as object | null;
      while (prototype && prototype.constructor?.name !== 'Pantry') {
        prototype = Object.getPrototypeOf(prototype) as object | null;
      }
      return prototype !== null;
    } catch {
      return false;
    }
  }
}

keepClassNames({ Pantry });
