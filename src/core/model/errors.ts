// The SDK's errors, exported as `errors`. Callers match their messages, so those must not change.
// Advice belongs in the `hint`.

import { keepClassNames } from './class-names';
import { RouxError, type Hint } from './roux-error';

/** The pantry's folder was not found. */
export class PantryDoesNotExistError extends RouxError {
  readonly code = 'ROUX_PANTRY_NOT_FOUND';

  constructor(
    readonly path: string,
    hint: Hint = 'Check the path; a relative path starts at the working directory.',
  ) {
    super(`Pantry ${path} does not exist.`, hint);
  }
}

/** The pantry's path is a file. */
export class PantryNotADirectoryError extends RouxError {
  readonly code = 'ROUX_PANTRY_NOT_A_DIRECTORY';

  constructor(
    readonly path: string,
    hint: Hint = "A pantry is a folder: pass the package's root folder, not a file in it.",
  ) {
    super(`Invalid pantry "${path}", not a directory`, hint);
  }
}

/** The pantry has no ingredient with that name. */
export class IngredientDoesNotExistError extends RouxError {
  readonly code = 'ROUX_INGREDIENT_NOT_FOUND';

  constructor(
    readonly pantry: string,
    readonly ingredient: string,
    hint: Hint = 'An ingredient is a folder that contains an ingredient.md.',
  ) {
    super(`Pantry "${pantry}" has no ingredient "${ingredient}"`, hint);
  }
}

/** The ingredient has no file for that entry point. */
export class IngredientHasNoSuchEntrypointError extends RouxError {
  readonly code = 'ROUX_ENTRY_POINT_NOT_FOUND';

  constructor(
    readonly pantry: string,
    readonly ingredient: string,
    readonly entryPoint: string,
    hint: Hint = 'An entry point must have the standard name, or the one that the pantry declares.',
  ) {
    super(`Ingredient "${pantry}/${ingredient}" has no "${entryPoint}" entry point`, hint);
  }
}

/** The pantry's `package.json` is not valid JSON, or has an invalid value under `roux`. */
export class InvalidPantryError extends RouxError {
  readonly code = 'ROUX_INVALID_PANTRY';

  /** @param key The key that has an invalid value. Omitted if the file cannot be parsed. */
  constructor(
    readonly path: string,
    cause: Error,
    readonly key?: string,
  ) {
    super(
      key ? `In ${path}, ${cause.message}` : `Cannot parse ${path}: ${cause.message}`,
      key
        ? 'Fix the value, or remove the key (spec.md#declarations).'
        : 'Fix the file: it must be JSON, without comments or trailing commas.',
      { cause },
    );
  }
}

/** The pantry is more than 64 folders deep, or has more than 250,000 folders to read. */
export class PantryTooLargeError extends RouxError {
  readonly code = 'ROUX_PANTRY_TOO_LARGE';

  constructor(
    readonly path: string,
    readonly limit: string,
  ) {
    super(
      `Pantry "${path}" is too large: the limit is ${limit}`,
      'Point "roux.pantryRoot" in its package.json at the folder of ingredients, ' +
        'and look for symlinks that make the same folders appear many times.',
    );
  }
}

/** A request names an ingredient's private file, or its path is not normalized. */
export class PrivatePathError extends RouxError {
  readonly code = 'ROUX_PRIVATE_PATH';

  /** @param rule The section of `spec.md` that the request violates. */
  constructor(
    readonly request: string,
    readonly pantry: string,
    readonly ingredient: string,
    readonly rule: 'privacy' | 'normalized-path',
    hint: Hint,
  ) {
    const reason =
      rule === 'privacy'
        ? `names a private file of "${pantry}/${ingredient}"; only its entry points are public`
        : 'is not normalized; a private path has no ".", ".." or empty segment';
    super(`"${request}" ${reason} (spec.md#${rule})`, hint);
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
