import path from 'node:path';
import { ASSET_HELPER, assetNameIn, assetUrl } from '../../assets/asset-names';
import { enclosingPackage, type Package } from '../../core/declarations/manifest';
import { foldersWithin } from '../../core/discovery/folders';
import { childPath, nearestFolderWith, realPath, segmentsBetween } from '../../fs/disk';
import { Memo } from '../../fs/memo';
import {
  badArgument,
  expectObject,
  expectPantry,
  expectString,
  isObject,
} from '../../core/model/arguments';
import { MARKER } from '../../core/model/entry-points';
import { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { TEMPLATE_EXTENSIONS } from '../../core/model/languages';
import type { Pantry } from '../../core/model/pantry';
import { toSettings, withPantry, type Config, type Settings } from '../../core/resolution/config';
import { packageRootOf } from '../../core/resolution/find-pantry';
import { isPublic } from '../../core/resolution/inside-ingredient';
import { entryPointPath } from '../../core/resolution/lookup';
import { HelperRegistry, type HelperSet } from './helper-registry';
import { helpersOfPantries } from './pantry-helpers';
import { PartialCollector } from './partial-collector';
import { PartialRegistry, type HandlebarsEnvironment } from './partial-registry';

export type { HandlebarsEnvironment };

/** A view engine that holds its own Handlebars, as `hbs` and `express-handlebars` do. */
interface ViewEngine {
  handlebars: HandlebarsEnvironment;
}

export interface HandlebarsConfig extends Config {
  /** What `rouxAsset` puts before a file's name. The default is `/`. */
  assetBase?: string;
}

/**
 * Registers every ingredient partial that a template reaches, the helpers of their pantries, and
 * `rouxAsset`. Returns the files read.
 * Call it again to pick up edits. Set `config.from` to the template's file.
 *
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
  const settings = { ...toSettings(config), memo: new Memo() };
  const own = ownHelpers(config);
  const collector = new PartialCollector(handlebars, settings);
  collector.addTemplate(templateSource, settings.from);
  // The template may be an ingredient's own.
  const home = settings.from === undefined ? undefined : homeOfIngredientAt(settings.from);
  if (home) collector.addHome(home.name, home);
  return register(handlebars, collector, settings, own);
}

/**
 * Registers every template of a pantry, and all that they reach, for names that are chosen at
 * run time. Returns the files read.
 *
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
  const settings = { ...withPantry(toSettings(config), pantry), memo: new Memo() };
  const own = ownHelpers(config);
  const newCollector = (): PartialCollector => new PartialCollector(handlebars, settings);
  const ingredients = Object.values(pantry.ingredients).filter(({ name }) =>
    Ingredient.isValidName(name),
  );

  const main = newCollector();
  main.addHome(pantry.name, packageRootOf(pantry));
  for (const ingredient of ingredients.filter(({ entryPoints }) => entryPoints.handlebars)) {
    main.addPartial(
      ingredientPathOf(ingredient),
      realPath(entryPointPath(ingredient, 'handlebars')),
    );
  }
  const files = new Set(register(handlebars, main, settings, own));

  // A template that nothing names may be a test's, and broken on purpose: it throws only if used.
  for (const [name, file] of ingredients.flatMap(privateTemplatesOf)) {
    try {
      const collector = newCollector();
      collector.addPartial(name, file);
      for (const each of register(handlebars, collector, settings, own)) files.add(each);
    } catch (error) {
      PartialRegistry.of(handlebars).addFault(name, error);
    }
  }
  return [...files];
}

function environmentOf(engine: HandlebarsEnvironment | ViewEngine): HandlebarsEnvironment {
  expectObject(engine, 'handlebars');
  const handlebars = ('partials' in engine ? engine : engine.handlebars) as unknown;
  if (!isObject(handlebars) || !isObject(handlebars.partials) || !handlebars.registerPartial) {
    throw badArgument('handlebars', 'Handlebars, or a view engine with a `handlebars` property');
  }
  return handlebars as unknown as HandlebarsEnvironment;
}

function register(
  handlebars: HandlebarsEnvironment,
  collector: PartialCollector,
  settings: Settings,
  own: HelperSet,
): string[] {
  const files = new Set(collector.collect());
  const sets = helpersOfPantries(collector.homes.values(), settings, (file) => files.add(file));
  HelperRegistry.of(handlebars).add([own, ...sets]);
  collector.register();
  return [...files];
}

function ownHelpers({ assetBase = '/' }: HandlebarsConfig = {}): HelperSet {
  expectString(assetBase, 'config.assetBase');
  const helper = (...args: unknown[]): string => assetUrl(assetNameIn(args), assetBase);
  return { owner: 'roux', helpers: new Map([[ASSET_HELPER, helper]]) };
}

function homeOfIngredientAt(file: string): Package | undefined {
  const folder = nearestFolderWith(MARKER, realPath(path.resolve(file)));
  return folder === undefined ? undefined : enclosingPackage(folder);
}

/** Each by its private path, without the extension. */
function privateTemplatesOf(ingredient: Ingredient): [name: string, file: string][] {
  const home = realPath(ingredient.path);
  return [...foldersWithin(home)].flatMap(([folder, entries]) =>
    entries.flatMap((entry): [string, string][] => {
      const { name, ext } = path.parse(entry.name);
      const way = segmentsBetween(home, folder);
      const isTemplate = entry.isFile() && TEMPLATE_EXTENSIONS.includes(ext);
      if (!isTemplate || isPublic(ingredient, [...way, entry.name])) return [];
      return [
        [[ingredientPathOf(ingredient), ...way, name].join('/'), childPath(folder, entry.name)],
      ];
    }),
  );
}
