import { keepClassNames } from './class-names';
import { RouxError, type Hint } from './roux-error';

export class PantryDoesNotExistError extends RouxError {
  readonly code = 'ROUX_PANTRY_NOT_FOUND';

  constructor(
    readonly path: string,
    hint: Hint = 'Check the path; a relative one starts from the working folder.',
  ) {
    super(`Pantry ${path} does not exist.`, hint);
  }
}

export class PantryNotADirectoryError extends RouxError {
  readonly code = 'ROUX_PANTRY_NOT_A_DIRECTORY';

  constructor(
    readonly path: string,
    hint: Hint = "A pantry is a folder: name the package's own folder, not a file in it.",
  ) {
    super(`Invalid pantry "${path}", not a directory`, hint);
  }
}

export class IngredientDoesNotExistError extends RouxError {
  readonly code = 'ROUX_INGREDIENT_NOT_FOUND';

  constructor(
    readonly pantry: string,
    readonly ingredient: string,
    hint: Hint = 'An ingredient is a folder that holds an ingredient.md.',
  ) {
    super(`Pantry "${pantry}" has no ingredient "${ingredient}"`, hint);
  }
}

export class IngredientHasNoSuchEntrypointError extends RouxError {
  readonly code = 'ROUX_ENTRY_POINT_NOT_FOUND';

  constructor(
    readonly pantry: string,
    readonly ingredient: string,
    readonly entryPoint: string,
    hint: Hint = "An entry point lies directly in the ingredient's folder.",
  ) {
    super(`Ingredient "${pantry}/${ingredient}" has no "${entryPoint}" entry point`, hint);
  }
}

export class InvalidPantryError extends RouxError {
  readonly code = 'ROUX_INVALID_PANTRY';

  /**
   * @param path The `package.json` at fault.
   * @param key The declaration that has the wrong shape. None, if the file cannot be parsed.
   */
  constructor(
    readonly path: string,
    cause: Error,
    readonly key?: string,
  ) {
    super(
      key ? `In ${path}, ${cause.message}` : `Cannot parse ${path}: ${cause.message}`,
      key
        ? 'Mend the value, or remove the key (spec.md#declarations).'
        : 'Mend the file: it must be JSON, without comments or trailing commas.',
      { cause },
    );
  }
}

export class PantryTooLargeError extends RouxError {
  readonly code = 'ROUX_PANTRY_TOO_LARGE';

  constructor(
    readonly path: string,
    readonly limit: string,
  ) {
    super(
      `Pantry "${path}" is too large: the limit is ${limit}`,
      'Point "roux.pantryRoot" in its package.json at the folder of ingredients, ' +
        'and look for symbolic links that multiply the tree.',
    );
  }
}

export class PrivatePathError extends RouxError {
  readonly code = 'ROUX_PRIVATE_PATH';

  /** @param rule The anchor of the broken rule in `spec.md`. */
  constructor(
    readonly request: string,
    readonly pantry: string,
    readonly ingredient: string,
    readonly rule: 'privacy' | 'normalized-path',
    hint: Hint,
  ) {
    const fault =
      rule === 'privacy'
        ? `names a private file of "${pantry}/${ingredient}"; only its entry points are public`
        : 'is not normalized; a private path has no ".", ".." or empty segment';
    super(`"${request}" ${fault} (spec.md#${rule})`, hint);
  }
}

keepClassNames({
  PantryDoesNotExistError,
  PantryNotADirectoryError,
  IngredientDoesNotExistError,
  IngredientHasNoSuchEntrypointError,
  InvalidPantryError,
  PantryTooLargeError,
  PrivatePathError,
});
