import path from 'node:path';
import { foldersWithin } from '../../discovery/folders';
import { childPath, realPath, segmentsBetween } from '../../io/disk';
import { expectObject, expectPantry, expectString } from '../../model/arguments';
import { Ingredient } from '../../model/ingredient';
import { ingredientPathOf } from '../../model/ingredient-path';
import { TEMPLATE_EXTENSIONS } from '../../model/languages';
import type { Pantry } from '../../model/pantry';
import { toSettings, withPantry, type Config } from '../../resolution/config';
import { isPublic } from '../../resolution/inside-ingredient';
import { entryPointPath } from '../../resolution/lookup';
import { PartialCollector } from './partial-collector';
import { PartialRegistry, type HandlebarsEnvironment } from './partial-registry';

export type { HandlebarsEnvironment };

/**
 * Registers every ingredient partial that a template reaches, and returns the files read.
 * Call it again to pick up edits. Set `config.from` to the template's file.
 *
 * @example
 * registerPartials(Handlebars, source, { from: file });
 * Handlebars.compile(source)({ label: 'Save' });
 */
export function registerPartials(
  handlebars: HandlebarsEnvironment,
  templateSource: string,
  config?: Config,
): string[] {
  expectObject(handlebars, 'handlebars');
  expectString(templateSource, 'templateSource');
  const collector = new PartialCollector(handlebars, toSettings(config));
  collector.addTemplate(templateSource, config?.from);
  return collector.register();
}

/**
 * Registers every template of a pantry, and all that they reach, for names that are chosen at
 * run time. Returns the files read.
 *
 * @example
 * registerPantry(Handlebars, resolveSync('@acme/ui')); // {{> (lookup . "kind")}}
 */
export function registerPantry(
  handlebars: HandlebarsEnvironment,
  pantry: Pantry,
  config?: Config,
): string[] {
  expectObject(handlebars, 'handlebars');
  expectPantry(pantry, 'pantry');
  const settings = withPantry(toSettings(config), pantry);
  const newCollector = (): PartialCollector => new PartialCollector(handlebars, settings);
  const ingredients = Object.values(pantry.ingredients).filter(({ name }) =>
    Ingredient.isValidName(name),
  );

  const main = newCollector();
  for (const ingredient of ingredients.filter(({ entryPoints }) => entryPoints.handlebars)) {
    main.addPartial(
      ingredientPathOf(ingredient),
      realPath(entryPointPath(ingredient, 'handlebars')),
    );
  }
  const files = new Set(main.register());

  // A template that nothing names may be a test's, and broken on purpose: it throws only if used.
  for (const [name, file] of ingredients.flatMap(privateTemplatesOf)) {
    try {
      const collector = newCollector();
      collector.addPartial(name, file);
      for (const each of collector.register()) files.add(each);
    } catch (error) {
      PartialRegistry.of(handlebars).addFault(name, error);
    }
  }
  return [...files];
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
