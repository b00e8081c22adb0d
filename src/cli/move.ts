import type { Command } from 'commander';
import type { MovePlan } from '../analysis/move/plan';
import { byText } from '../core/model/collections';
import type { Pantry } from '../core/model/pantry';
import type { Apply } from '../fs/transaction';
import { filesOf, isOldPathInUse, pathAfter } from '../fs/transaction/change';
import { DRY_RUN, examples, globalsOf, newNameError } from './arguments';
import { currentPantry, rewritePantry } from './current-pantry';
import { withProgress } from './progress';
import {
  count,
  formatLocation,
  printNote,
  printResult,
  relative,
  table,
  type Line,
} from './terminal';

interface Options {
  dryRun?: boolean;
}

export function addMove(program: Command): void {
  program
    .command('move')
    .description('move an ingredient or a group, and rewrite every reference to it')
    .argument('<name>', 'such as button or forms')
    .argument('<new-name>', 'such as controls/button')
    .option(...DRY_RUN)
    .addHelpText('after', examples('move button controls/button', 'move forms inputs --dry-run'))
    .action(async (from: string, to: string, { dryRun }: Options, command: Command) => {
      const { planMove } =
        require('../analysis/move/plan') as typeof import('../analysis/move/plan');
      const move = async (apply: Apply): Promise<{ plan: MovePlan; paths: string[] }> => {
        const pantry = await currentPantry(command);
        const [name, newName] = toIngredientNames(pantry, from, to);
        const error = newNameError(newName);
        if (error) command.error(`error: "${newName}" cannot be the new name. ${error}`);
        const plan = await withProgress('Planning', () => planMove(pantry, name, newName));
        apply(plan);
        return { plan, paths: [name, newName].map((each) => `"${pantry.name}/${each}"`) };
      };
      const { plan, paths } = await rewritePantry(command, move, dryRun);

      const files = filesOf(plan).map((file) => pathAfter(plan.move, file));
      if (!dryRun || globalsOf(command).json) {
        printResult(command, files.sort(byText), () => files.map(relative));
      }
      const [oldPath, newPath] = paths;
      const rewritten = count(plan.rewrites.length, 'file');
      printNote(
        dryRun
          ? `This would move ${oldPath} to ${newPath}, and rewrite ${rewritten}.`
          : `Moved ${oldPath} to ${newPath}, and rewrote ${rewritten}.`,
      );
      leftoverLines(plan, dryRun).forEach(printNote);
      printNote(`Other packages that use ${oldPath} need the change too.`);
      if (!dryRun && isOldPathInUse(plan.move)) {
        const [from, to] = [plan.move.from, plan.move.to].map(relative);
        throw new Error(`Something was saved in ${from} during the move. Move it to ${to}.`);
      }
    });
}

/** Accepts full ingredient paths too, and the trailing slash that shell completion adds. */
function toIngredientNames(pantry: Pantry, from: string, to: string): [string, string] {
  const prefix = `${pantry.name}/`;
  const isAlsoAGroup = Object.keys(pantry.ingredients).some((name) => name.startsWith(prefix));
  const hasPantryName = from.startsWith(prefix) && !isAlsoAGroup;
  const toName = (argument: string): string =>
    argument
      .slice(hasPantryName && argument.startsWith(prefix) ? prefix.length : 0)
      .replace(/\/$/, '');
  return [toName(from), toName(to)];
}

function leftoverLines({ leftovers, move }: MovePlan, isDryRun: boolean | undefined): Line[] {
  const rows = leftovers.map(({ file, message, ...position }) => [
    `  ${formatLocation({ file: isDryRun ? file : pathAfter(move, file), ...position })}`,
    message,
  ]);
  return rows.length > 0 ? ['Not rewritten:', ...table(rows)] : [];
}
