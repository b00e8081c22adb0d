import { keepClassNames } from './class-names';
import type { EntryPoints } from './entry-points';

const VALID_NAME = /^[\w-]+(?:\/[\w-]+)*$/;
export const NAME_RULE = 'each part of a name is made of ASCII letters, digits, "_" and "-"';

/** A UI component: a folder that holds an `ingredient.md`. */
export class Ingredient<Custom extends string = never> {
  /** The way from the pantry root, such as `forms/date-input`. */
  declare name: string;
  /** The ingredient's folder, absolute. */
  declare path: string;
  declare pantryName: string;
  declare entryPoints: EntryPoints<Custom>;

  constructor(fields: {
    name?: string;
    path?: string;
    pantryName?: string;
    entryPoints?: Partial<EntryPoints<Custom>>;
  }) {
    this.name = fields.name as string;
    this.path = fields.path as string;
    this.pantryName = fields.pantryName as string;
    this.entryPoints = (fields.entryPoints && { ...fields.entryPoints }) as EntryPoints<Custom>;
  }

  /**
   * Whether every `/`-separated part is made of ASCII letters, digits, `_` and `-`.
   *
   * @example
   * Ingredient.isValidName('forms/date-input'); // true
   */
  static isValidName(this: void, name: unknown): boolean {
    return typeof name === 'string' && VALID_NAME.test(name);
  }
}

keepClassNames({ Ingredient });

/** The entry points that an ingredient has, as `[key, filename]`. */
export function presentEntryPoints({ entryPoints }: Ingredient): [string, string][] {
  return Object.entries(entryPoints).flatMap(([key, entryPoint]): [string, string][] =>
    entryPoint ? [[key, entryPoint.filename]] : [],
  );
}
