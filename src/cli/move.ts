import type { Command } from 'commander';
import { compareStrings } from '../core/model/collections';
import type { Pantry } from '../core/model/pantry';
import { filesOf, isOldPathInUse, pathAfter } from '../fs/transaction/change';
import { DRY_RUN, examples, globalsOf, newNameError } from './arguments';
import { currentPantry, rewritePantry } from './current-pantry';
import { withProgress } from './progress';
import { count, formatLocation, printFiles, printNote, relative, table } from './terminal';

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
    .action(move);
}

async function move(from: string, to: string, options: Options, command: Command): Promise<void> {
  const { planMove } = require('../analysis/move/plan') as typeof import('../analysis/move/plan');
  const { plan, paths } = await rewritePantry(command, async (apply) => {
    const pantry = await currentPantry(command);
    const [name, newName] = toIngredientNames(pantry, from, to);
    const error = newNameError(newName);
    if (error) command.error(`error: "${newName}" cannot be the new name. ${error}`);
    const plan = await withProgress('Planning', () => planMove(pantry, name, newName));
    apply(plan);
    return { plan, paths: [name, newName].map((each) => `"${pantry.name}/${each}"`) };
  });

  const { dryRun } = options;
  const afterMove = (file: string): string => pathAfter(plan.move, file);
  if (!dryRun || globalsOf(command).json) {
    printFiles(command, filesOf(plan).map(afterMove).sort(compareStrings));
  }
  const [oldPath, newPath] = paths;
  const rewritten = count(plan.rewrites.length, 'file');
  if (dryRun) printNote(`This would move ${oldPath} to ${newPath}, and rewrite ${rewritten}.`);
  else printNote(`Moved ${oldPath} to ${newPath}, and rewrote ${rewritten}.`);

  const warnings = plan.warnings.map(({ file, message, ...position }) => [
    `  ${formatLocation({ file: dryRun ? file : afterMove(file), ...position })}`,
    message,
  ]);
  if (warnings.length > 0) ['Not rewritten:', ...table(warnings)].forEach(printNote);
  printNote(`Other packages that use ${oldPath} need the change too.`);
  if (!dryRun && isOldPathInUse(plan.move)) {
    const [oldFolder, newFolder] = [plan.move.from, plan.move.to].map(relative);
    throw new Error(
      `Something was saved in ${oldFolder} during the move. Move it to ${newFolder}.`,
    );
  }
}

/** Accepts full ingredient paths too, and the trailing slash that shell completion adds. */
function toIngredientNames(pantry: Pantry, from: string, to: string): [string, string] {
  const prefix = `${pantry.name}/`;
  const isAlsoAGroup = Object.keys(pantry.ingredients).some((name) => name.startsWith(prefix));
  const hasPantryName = from.startsWith(prefix) && !isAlsoAGroup;
  const toName = (argument: string): string => {
    const start = hasPantryName && argument.startsWith(prefix) ? prefix.length : 0;
    return argument.slice(start).replace(/\/$/, '');
  };
  return [toName(from), toName(to)];
}
