// The SDK: what `require('roux')` returns. The code is in `core`:
// - `model` has the `Pantry` and `Ingredient` classes, and the errors.
// - `declarations` reads a pantry's `package.json`.
// - `discovery` finds all the ingredients of a pantry (`initialize`).
// - `resolution` finds one pantry, ingredient or file by name (`resolve`, `resolveRequest`).

import * as errorClasses from './core/model/errors';

export { initialize, initializeSync } from './core/discovery/initialize';
export { Ingredient } from './core/model/ingredient';
export { parseIngredientPath } from './core/model/ingredient-path';
export { Pantry } from './core/model/pantry';
export { normalizeConfig } from './core/resolution/config';
export { resolve, resolveSync } from './core/resolution/resolve';
export { resolveRequest, resolveRequestSync } from './core/resolution/resolve-request';

// An alias of a namespace compiles to a plain, writable object, which tests can stub.
namespace errorNamespace {
  export import PantryDoesNotExistError = errorClasses.PantryDoesNotExistError;
  export import PantryNotADirectoryError = errorClasses.PantryNotADirectoryError;
  export import IngredientDoesNotExistError = errorClasses.IngredientDoesNotExistError;
  export import IngredientHasNoSuchEntrypointError = errorClasses.IngredientHasNoSuchEntrypointError;
  export import InvalidPantryError = errorClasses.InvalidPantryError;
  export import PantryTooLargeError = errorClasses.PantryTooLargeError;
  export import PrivatePathError = errorClasses.PrivatePathError;
}
/** The classes of the SDK's errors. Each error has a `code` and a `hint`. */
export import errors = errorNamespace;

export type { InitializeOptions } from './core/discovery/initialize';
export type { Predicate, Predicates } from './core/discovery/entry-points';
export type { Callback } from './async/promise';
export type { DefaultEntryPoint, EntryPoint, EntryPoints } from './core/model/entry-points';
export type { Config, NormalizedConfig, PantryCache } from './core/resolution/config';

// Babel and TypeScript compile `import roux from 'roux'` to a read of this property.
// `Reflect` hides it from Node's detection of named exports, where `default` is already
// `module.exports`.
Reflect.defineProperty(module.exports as object, 'default', { value: module.exports });
