import Handlebars from 'handlebars';
import { runSync } from '../../async/task';
import {
  badArgument,
  expectObject,
  expectPantry,
  expectString,
  isObject,
} from '../../core/model/arguments';
import type { Pantry } from '../../core/model/pantry';
import { toSettings, withPantry, type Config, type Settings } from '../../core/resolution/config';
import { Memo } from '../../fs/memo';
import { handlebars as handlebarsLanguage } from '../../languages/handlebars';
import { Registration, type HandlebarsEnvironment } from '../../languages/handlebars/register';
import { View } from '../../languages/handlebars/view';
import { assetHelperFor } from '../asset-helper';

export type { HandlebarsEnvironment };

/** A view engine that holds its own Handlebars, as `hbs` and `express-handlebars` do. */
interface ViewEngine {
  handlebars: HandlebarsEnvironment;
}

export interface HandlebarsConfig extends Config {
  /** What `rouxAsset` puts before a file's name. The default is `/`. */
  assetBase?: string;
}

export interface EngineConfig extends HandlebarsConfig {
  /** Helpers for every view. They win over a pantry's. */
  helpers?: Readonly<Record<string, (...args: never[]) => unknown>>;
  /** Views get the helpers and partials that are registered with it. The default is `require('handlebars')`. */
  handlebars?: HandlebarsEnvironment;
}

export type ExpressEngine = (
  file: string,
  context: object,
  done: (error: Error | null, html?: string) => void,
) => void;

/**
 * Registers every ingredient partial that a template reaches, the helpers of their pantries, and
 * `rouxAsset`. Call it again to pick up edits. Set `config.from` to the template's file.
 *
 * @returns The files that were read.
 * @throws {TypeError} If an argument has the wrong type, or if a predicate or a pantry in `config` is asynchronous.
 * @throws {SyntaxError} If a template cannot be parsed.
 * @throws {PrivatePathError} If a partial is a private file of another ingredient.
 * @throws {IngredientHasNoSuchEntrypointError} If a partial is an ingredient with no template.
 * @throws {Error} If a helpers module cannot be loaded, or two helpers or partials have one name.
 * @example
 * registerPartials(Handlebars, source, { from: file });
 * Handlebars.compile(source)({ label: 'Save' });
 */
export function registerPartials(
  engine: HandlebarsEnvironment | ViewEngine,
  templateSource: string,
  config?: HandlebarsConfig,
): string[] {
  const handlebars = environmentOf(engine);
  expectString(templateSource, 'templateSource');
  return registrationFor(handlebars, toSettings(config), config).addTemplate(templateSource);
}

/**
 * Registers every template of a pantry, and all that they reach, for names that are chosen at
 * run time.
 *
 * @returns The files that were read.
 * @throws The same errors as `registerPartials`. A broken private template throws only when it is rendered.
 * @example
 * registerPantry(Handlebars, resolveSync('@acme/ui')); // {{> (lookup . "kind")}}
 */
export function registerPantry(
  engine: HandlebarsEnvironment | ViewEngine,
  pantry: Pantry,
  config?: HandlebarsConfig,
): string[] {
  const handlebars = environmentOf(engine);
  expectPantry(pantry, 'pantry');
  const settings = withPantry(toSettings(config), pantry);
  return registrationFor(handlebars, settings, config).addPantry(pantry);
}

/**
 * A view engine for Express. A view may include ingredients and the application's own templates.
 * It is compiled once if `context.cache` is set, as Express does in production, and otherwise for
 * every render. `done` gets the errors of `registerPartials`, and one for a misspelt ingredient.
 *
 * @throws {TypeError} If `config` has an option of the wrong type.
 * @example
 * app.engine('hbs', createEngine());
 */
export function createEngine(config?: EngineConfig): ExpressEngine {
  const settings = toSettings(config);
  const { handlebars = Handlebars, helpers = {} } = config ?? {};
  expectObject(helpers, 'config.helpers');
  const options = {
    base: environmentOf(handlebars, 'config.handlebars'),
    helpers,
    settings,
    assetUrl: assetHelperFor(config),
    problemsOf(file: string) {
      const { readPage } =
        require('../../analysis/application/page') as typeof import('../../analysis/application/page');
      return runSync(readPage([file], settings, handlebarsLanguage), 'resolveRequest').problems;
    },
  };
  const views = new Map<string, View>();

  function render(file: string, context: { cache?: unknown }): string {
    if (!context.cache) return new View(file, options).render(context);
    if (!views.has(file)) views.set(file, new View(file, options));
    return views.get(file)!.render(context);
  }

  return (file, context, done) => {
    let html: string;
    try {
      html = render(file, context);
    } catch (error) {
      return done(error as Error);
    }
    done(null, html);
  };
}

function environmentOf(
  engine: HandlebarsEnvironment | ViewEngine,
  name = 'handlebars',
): HandlebarsEnvironment {
  expectObject(engine, name);
  const handlebars = ('partials' in engine ? engine : engine.handlebars) as unknown;
  if (!isObject(handlebars) || !isObject(handlebars.partials) || !handlebars.registerPartial) {
    throw badArgument(name, 'Handlebars, or a view engine with a `handlebars` property');
  }
  return handlebars as unknown as HandlebarsEnvironment;
}

function registrationFor(
  handlebars: HandlebarsEnvironment,
  settings: Settings,
  config?: HandlebarsConfig,
): Registration {
  return new Registration(handlebars, { ...settings, memo: new Memo() }, assetHelperFor(config));
}
