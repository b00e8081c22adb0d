import { keepClassNames } from './class-names';
import type { EntryPoints } from './entry-points';

const VALID_NAME = /^[\w-]+(?:\/[\w-]+)*$/;
export const NAME_RULE = 'each part of a name is made of ASCII letters, digits, "_" and "-"';

/** A UI component: a folder that contains an `ingredient.md`. */
export class Ingredient<Custom extends string = never> {
  /** The path from the pantry root, such as `forms/date-input`. */
  declare name: string;
  /** The absolute path of the ingredient's folder. */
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
   * Whether each `/`-separated part has only ASCII letters, digits, `_` and `-`. It never throws.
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
