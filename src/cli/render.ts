import type { Command } from 'commander';
import { andMore } from '../analysis/check/rules';
import { groupIntoMap } from '../core/model/collections';
import type { Ingredient } from '../core/model/ingredient';
import type { Rendered } from '../preview/render/render-all';
import { labelOf } from '../preview/render/variant-id';
import {
  examples,
  globalsOf,
  helpersOption,
  timeLimitOption,
  type ServingOptions,
} from './arguments';
import { currentPantry, locatePantry } from './current-pantry';
import { ingredientNamed } from './ingredient-names';
import { withProgress } from './progress';
import { printError, printMarkup, printNote, printResult } from './terminal';

interface Options extends ServingOptions {
  variant?: string;
}

export function addRender(program: Command): void {
  program
    .command('render')
    .description("print the HTML of a template, or of every variant; this runs the pantry's models")
    .argument('[name]', 'such as button (default: every ingredient and variant)')
    .option('--variant <key>', 'a variant or an example of that ingredient')
    .addOption(helpersOption())
    .addOption(timeLimitOption())
    .addHelpText('after', examples('render button --variant primary', 'render --json'))
    .action(render);
}

async function render(name: string | undefined, given: Options, command: Command): Promise<void> {
  const { variant = null, helpers, timeLimit } = given;
  if (name === undefined && variant !== null) command.error('error: --variant requires a name');
  const { resolveOptions } =
    require('../preview/render/options') as typeof import('../preview/render/options');
  const { hasMarkup } =
    require('../preview/render/entry-files') as typeof import('../preview/render/entry-files');
  const { renderAll } =
    require('../preview/render/render-all') as typeof import('../preview/render/render-all');
  const location = locatePantry(command);
  const options = { ...resolveOptions({ ...location, helpers, timeLimit }), logsToStderr: true };

  async function findIngredients(): Promise<Ingredient[]> {
    const pantry = await currentPantry(command);
    const chosen =
      name === undefined ? Object.values(pantry.ingredients) : [ingredientNamed(name, pantry)];
    const ingredients = chosen.filter((each) => hasMarkup(each, options));
    if (ingredients.length > 0) return ingredients;
    const subject =
      name === undefined ? `No ingredient in ${pantry.path} has a` : `"${name}" has no`;
    throw new Error(`${subject} template. One that is not index.hbs needs "roux.entryPoints".`);
  }

  const results = await withProgress('Rendering', () =>
    renderAll(findIngredients, name === undefined ? undefined : variant, options),
  );
  const failures = results.filter(({ error }) => error !== undefined);
  if (globalsOf(command).json) printResult(command, results, () => []);
  else printMarkup(results.map((each) => textOf(each, name === undefined)).join(''));
  // One cause, such as a missing engine, may fail hundreds of variants.
  for (const [error, [first, ...rest]] of groupIntoMap(failures, (each) => each.error))
    printError(`${labelOf(first!)}${andMore(rest)}: ${error}`);
  if (failures.length === 0) return;
  if (name === undefined) printNote(`${failures.length} of ${results.length} variants failed.`);
  process.exitCode = 1;
}

function textOf(rendered: Rendered, withLabel: boolean): string {
  if (rendered.error !== undefined) return '';
  // A name must not be able to end the comment.
  const label = withLabel ? `<!-- ${labelOf(rendered).replaceAll('>', '&gt;')} -->\n` : '';
  return label + rendered.html + (rendered.html.endsWith('\n') ? '' : '\n');
}
