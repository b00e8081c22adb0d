import * as discovery from './core/discovery/initialize';
import * as ingredient from './core/model/ingredient';
import * as ingredientPath from './core/model/ingredient-path';
import * as pantry from './core/model/pantry';
import * as errorClasses from './core/model/errors';
import * as config from './core/resolution/config';
import * as resolution from './core/resolution/resolve';
import * as request from './core/resolution/resolve-request';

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

export type { InitializeOptions } from './core/discovery/initialize';
export type { Predicate, Predicates } from './core/discovery/entry-points';
export type { Callback } from './async/promise';
export type { DefaultEntryPoint, EntryPoint, EntryPoints } from './core/model/entry-points';
export type { Config, NormalizedConfig, PantryCache } from './core/resolution/config';

// Babel and TypeScript compile `import roux from 'roux'` to a read of this property.
// `Reflect` hides it from Node's lexer, for which the default is `module.exports` already.
Reflect.defineProperty(module.exports as object, 'default', { value: module.exports });
