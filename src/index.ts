import * as discovery from './discovery/initialize';
import * as ingredient from './model/ingredient';
import * as ingredientPath from './model/ingredient-path';
import * as pantry from './model/pantry';
import * as errorClasses from './model/errors';
import * as config from './resolution/config';
import * as resolution from './resolution/resolve';
import * as request from './resolution/resolve-request';

// `export import` makes plain properties, which a client's tests can stub; `export from` makes getters.
export import initialize = discovery.initialize;
export import initializeSync = discovery.initializeSync;
export import resolve = resolution.resolve;
export import resolveSync = resolution.resolveSync;
export import resolveRequest = request.resolveRequest;
export import resolveRequestSync = request.resolveRequestSync;
export import parseIngredientPath = ingredientPath.parseIngredientPath;
export import normalizeConfig = config.normalizeConfig;
export import Pantry = pantry.Pantry;
export import Ingredient = ingredient.Ingredient;
export import errors = errorClasses;

export type { InitializeOptions } from './discovery/initialize';
export type { Predicate, Predicates } from './discovery/predicates';
export type { Callback } from './io/boundary';
export type { DefaultEntryPoint, EntryPoint, EntryPoints } from './model/entry-points';
export type { Config, NormalizedConfig, PantryCache } from './resolution/config';

// Babel and TypeScript compile `import roux from 'roux'` to a read of this property.
// `Reflect` hides it from Node's lexer, for which the default is `module.exports` already.
Reflect.defineProperty(module.exports as object, 'default', { value: module.exports });
