import type { Command } from 'commander';
import { filesOf, placeAfter } from '../mend/change';
import { byText } from '../model/order';
import { examples, globalsOf, newIngredientName } from './arguments';
import { carryOut, DRY_RUN } from './changes';
import { currentPantry } from './current-pantry';
import { withProgress } from './progress';
import { count, placeOf, printNote, printResult, relative, table } from './terminal';

export function addMove(program: Command): void {
  program
    .command('move')
    .description('move an ingredient or a group, and rewrite every reference to it')
    .argument('<name>', 'such as button or forms')
    .argument('<new-name>', 'such as controls/button', (name) => newIngredientName(trimmed(name)))
    .option(...DRY_RUN)
    .addHelpText('after', examples('move button controls/button', 'move forms inputs --dry-run'))
    .action(
      async (given: string, newName: string, { dryRun }: { dryRun?: true }, command: Command) => {
        const { planMove } = require('../mend/move/plan') as typeof import('../mend/move/plan');
        const pantry = await currentPantry(command);
        const name = trimmed(given);
        const plan = await withProgress('Planning', () => planMove(pantry, name, newName));
        carryOut(plan, dryRun, command);

        const files = filesOf(plan)
          .map((file) => placeAfter(plan.move, file))
          .sort(byText);
        if (!dryRun || globalsOf(command).json)
          printResult(command, files, () => files.map(relative));
        const [old, fresh] = [`"${pantry.name}/${name}"`, `"${pantry.name}/${newName}"`];
        const rewritten = count(plan.rewrites.length, 'file');
        printNote(
          dryRun
            ? `This would move ${old} to ${fresh}, and rewrite ${rewritten}.`
            : `Moved ${old} to ${fresh}, and rewrote ${rewritten}.`,
        );
        if (plan.leftovers.length > 0) printNote('Not rewritten:');
        table(
          plan.leftovers.map(({ file, message, ...place }) => [
            `  ${placeOf({ file: dryRun ? file : placeAfter(plan.move, file), ...place })}`,
            message,
          ]),
        ).forEach(printNote);
        printNote(`Other packages that use ${old} need the change too.`);
      },
    );
}

/** A shell completes a folder's name with a slash. */
function trimmed(name: string): string {
  return name.replace(/\/$/, '');
}
