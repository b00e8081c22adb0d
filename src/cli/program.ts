// Each command is one file, with an `add…` function that registers it. A command loads its heavy
// dependencies only when it runs, so that the others start quickly.

import { Command, CommanderError } from 'commander';
import { formatError } from '../core/model/roux-error';
import { addAdopt } from './adopt';
import { examples } from './arguments';
import { addBuild } from './build';
import { addCheck } from './check';
import { warnOfUnfinishedChange } from './current-pantry';
import { addDiff } from './diff';
import { addExports } from './exports';
import { addGraph } from './graph';
import { addInit } from './init';
import { addList } from './list';
import { addMove } from './move';
import { addNew } from './new';
import { addPreview } from './preview';
import { addRender } from './render';
import { addResolve } from './resolve';
import { addSearch } from './search';
import { printableLines, printError } from './terminal';
import { addTest } from './test';

export function createProgram(): Command {
  const { version } = require('../../package.json') as { version: string };
  const program = new Command('roux')
    .description('List, check, graph, search, preview and test a pantry of ingredients.')
    .version(version)
    .option(
      '--pantry <folder>',
      "the pantry's package folder (default: the nearest with a package.json)",
    )
    .option('--json', 'print the result as JSON')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride()
    .hook('preAction', (_, command) => warnOfUnfinishedChange(command))
    .addHelpText(
      'after',
      examples('list', 'check --strict', 'graph --used-by @acme/ui/button', 'preview'),
    );

  addList(program);
  addResolve(program);
  addCheck(program);
  addGraph(program);
  addSearch(program);
  addExports(program);
  addInit(program);
  addAdopt(program);
  addNew(program);
  addMove(program);
  addRender(program);
  addPreview(program);
  addBuild(program);
  addTest(program);
  addDiff(program);
  return program;
}

/** Runs a command, and sets the exit code: 1 if it fails, and 2 for incorrect usage. */
export async function runProgram(program: Command, args: string[]): Promise<void> {
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      // Commander has printed the message. It also throws for --help and --version.
      process.exitCode = error.exitCode === 0 ? 0 : 2;
    } else {
      printError(formatError(error));
      process.exitCode = 1;
    }
  }
}
