import { expectObject, expectPantry, expectString } from '../model/arguments';
import { Ingredient } from '../model/ingredient';
import type { Pantry } from '../model/pantry';
import { toSettings, type Config } from '../resolution/config';
import { PartialCollector } from './partial-collector';
import type { HandlebarsEnvironment } from './partial-registry';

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
 * Registers the template of every ingredient in a pantry, and all that they reach, for names
 * that are chosen at run time. Returns the files read.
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
  const settings = toSettings(config);
  const pantries = { ...settings.pantries, [pantry.name]: pantry };
  const collector = new PartialCollector(handlebars, { ...settings, pantries });
  for (const [name, ingredient] of Object.entries(pantry.ingredients)) {
    if (ingredient.entryPoints.handlebars && Ingredient.isValidName(name)) {
      collector.addEntryPoint(`${pantry.name}/${name}`, ingredient);
    }
  }
  return collector.register();
}
