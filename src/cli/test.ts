import type { Command } from 'commander';
import { groupIntoMap } from '../core/model/collections';
import { shortList } from '../core/model/hints';
import type { Ingredient } from '../core/model/ingredient';
import type { RunOptions } from '../testing/run';
import type { TestResult } from '../testing/test';
import { examples, nonEmpty } from './arguments';
import { addBrowserOptions, withBrowserRun } from './browser-run';
import { ingredientsNamed } from './ingredient-names';
import { count, printResult, styled, type Line } from './terminal';

interface Options {
  since?: string;
  junit?: string;
}

export function addTest(program: Command): void {
  const command = program
    .command('test')
    .description("open each variant in a browser, and report errors; this runs the pantry's code")
    .argument('[names...]', 'ingredients or groups, such as button (default: all)')
    .option('--since <ref>', 'test only what the changes since this commit affect', nonEmpty)
    .option('--junit <file>', 'also write the results as JUnit XML', nonEmpty);
  addBrowserOptions(command)
    .addHelpText('after', examples('test', 'test button', 'test --since main --junit junit.xml'))
    .action(test);
}

async function test(names: string[], { since, junit }: Options, command: Command): Promise<void> {
  const { testVariants } = require('../testing/test') as typeof import('../testing/test');
  const { assertJunitTarget, writeJunit } =
    require('../testing/junit') as typeof import('../testing/junit');
  if (junit) assertJunitTarget(junit);
  const results = await withBrowserRun(command, (run) =>
    testVariants({ ...run, since, ingredients: chosenBy(names, run) }),
  );
  if (results.some(({ status }) => status === 'failed')) process.exitCode = 1;
  // It comes first, since a closed stdout ends the process.
  if (junit) writeJunit(junit, results);
  printResult(command, results, () => [...failureLines(results), summaryOf(results, since)]);
}

function chosenBy(names: string[], { pantry, options }: RunOptions): Ingredient[] {
  const { hasPreview } =
    require('../preview/render/entry-files') as typeof import('../preview/render/entry-files');
  const all = Object.values(pantry.ingredients);
  const named = names.flatMap((name) => {
    const found = ingredientsNamed(name, pantry);
    if (found.some((each) => hasPreview(each, options))) return found;
    throw new Error(`"${name}" has no preview, so there is nothing to test.`);
  });
  return names.length === 0 ? all : all.filter((each) => named.includes(each));
}

/** Each problem once for an ingredient, with the variants that have it. */
function failureLines(results: readonly TestResult[]): Line[] {
  const found = results.flatMap(({ ingredientPath, variant, problems }) =>
    problems
      .filter(({ kind }) => kind !== 'blocked')
      .map((problem) => ({ ingredientPath, variant, ...problem })),
  );
  return [...groupIntoMap(found, (each) => each.ingredientPath)].flatMap(([name, own]) => [
    styled('bold', name),
    ...[...groupIntoMap(own, ({ kind, message }) => kind + message).values()].flatMap((alike) => {
      const { kind, message } = alike[0]!;
      const labels = alike.map(({ variant }) => (variant === null ? 'default' : `"${variant}"`));
      return [
        ['  ', styled('red', kind), ` in ${shortList(labels)}`],
        ...message.split('\n').map((line) => `    ${line}`),
      ];
    }),
    '',
  ]);
}

function summaryOf(results: readonly TestResult[], since: string | undefined): Line {
  if (results.length === 0) return `The changes since ${since} affect no variant.`;
  const failed = results.filter(({ status }) => status === 'failed').length;
  const ingredients = new Set(results.map(({ ingredientPath }) => ingredientPath)).size;
  const scope = `${count(results.length, 'variant')} of ${count(ingredients, 'ingredient')}`;
  const reason = since === undefined ? '' : ` that the changes since ${since} affect`;
  const outcome = failed > 0 ? styled('red', `${failed} failed`) : styled('green', 'all passed');
  return [`Tested ${scope}${reason}: `, outcome, '.'];
}
