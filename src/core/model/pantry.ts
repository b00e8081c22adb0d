import type Validate from 'validate-npm-package-name';
import { keepClassNames } from './class-names';
import type { Ingredient } from './ingredient';

let validate: typeof Validate | undefined;

/** A tree of ingredients, usually an npm package. */
export class Pantry<Custom extends string = never> {
  declare name: string;
  /** The pantry root, absolute: the package's folder with `roux.pantryRoot` applied. */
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
   * Whether a new npm package could have this name.
   *
   * @example
   * Pantry.isValidName('@acme/ui'); // true
   */
  static isValidName(this: void, name: unknown): boolean {
    // Loaded on first use: `initialize` checks no name.
    validate ??= require('validate-npm-package-name') as typeof Validate;
    return typeof name === 'string' && validate(name).validForNewPackages;
  }

  /**
   * Whether `value` is a pantry. It goes by class name, so those from another copy of roux count.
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
