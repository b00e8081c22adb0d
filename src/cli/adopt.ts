import path from 'node:path';
import type { Command } from 'commander';
import type { AdoptionPlan } from '../analysis/adopt/plan';
import { compareStrings } from '../core/model/collections';
import { isFolder, realPath } from '../fs/disk';
import { filesOf, pathMapperOf } from '../fs/transaction/change';
import { SourceError } from '../languages/source-error';
import { DRY_RUN, examples, globalsOf } from './arguments';
import { locatePantry, rewritePantry } from './current-pantry';
import { withProgress } from './progress';
import { print, printFiles } from './terminal';

type Report = typeof import('./adopt-report');

interface Options {
  root?: string;
  dryRun?: boolean;
}

export function addAdopt(program: Command): void {
  program
    .command('adopt')
    .description('make the component library in this package a pantry; this renders its examples')
    .option('--root <folder>', 'the folder that holds the components (default: inferred)')
    .option(...DRY_RUN)
    .addHelpText('after', examples('adopt --dry-run', 'adopt', 'adopt --root src/components'))
    .action(adopt);
}

async function adopt({ root, dryRun }: Options, command: Command): Promise<void> {
  const folder = realPath(locatePantry(command).path);
  if (!isFolder(folder)) throw new Error(`${folder} is not a folder.`);
  // The candidates that an error lists start from the package, wherever the command runs.
  const roots = root === undefined ? [] : [path.resolve(folder, root), path.resolve(root)];
  const plan = await rewritePantry(command, (apply) => {
    const plan = planFor(folder, roots.find(isFolder) ?? roots[0]);
    apply(plan.change);
    return Promise.resolve(plan);
  });

  const { json } = globalsOf(command);
  const { change } = plan;
  if (json) printFiles(command, filesOf(change).map(pathMapperOf(change)).sort(compareStrings));
  const trial = dryRun
    ? undefined
    : await withProgress('Rendering', () =>
        (require('./adopt-trial') as typeof import('./adopt-trial')).tryPantry(folder, plan),
      );
  const { reportOf } = require('./adopt-report') as Report;
  print(reportOf(plan, trial), json || dryRun ? process.stderr : process.stdout);
}

function planFor(folder: string, root: string | undefined): AdoptionPlan {
  const { planAdoption } =
    require('../analysis/adopt/plan') as typeof import('../analysis/adopt/plan');
  try {
    return planAdoption(folder, root);
  } catch (error) {
    if (!(error instanceof SourceError) || !error.file) throw error;
    const { locationOf } = require('./adopt-report') as Report;
    const location = locationOf({ file: error.file, ...error.position });
    const message = `${location}: ${error.message.replace(/\.$/, '')}. Nothing was changed.`;
    throw new Error(message, { cause: error });
  }
}
