import { Command } from 'commander';
import { examples } from './arguments';
import { addBuild } from './build';
import { warnOfInterruptedChange } from './changes';
import { addCheck } from './check';
import { addExports } from './exports';
import { addGraph } from './graph';
import { addInit } from './init';
import { addList } from './list';
import { addMove } from './move';
import { addNew } from './new';
import { addPreview } from './preview';
import { addResolve } from './resolve';
import { addSearch } from './search';
import { printableLines } from './terminal';

export function createProgram(): Command {
  const { version } = require('../../package.json') as { version: string };
  const program = new Command('roux')
    .description('List, check, graph, search and preview a pantry of ingredients.')
    .version(version)
    .option('--pantry <folder>', "the pantry's package (default: the nearest package.json)")
    .option('--json', 'print the result as JSON')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride()
    .hook('preAction', (_, command) => warnOfInterruptedChange(command))
    .addHelpText(
      'after',
      examples('list', 'check --strict', 'graph --used-by @acme/ui/button', 'preview'),
    );

  // Each loads its parsers only once it runs.
  for (const add of [
    addList,
    addResolve,
    addCheck,
    addGraph,
    addSearch,
    addExports,
    addInit,
    addNew,
    addMove,
    addPreview,
    addBuild,
  ]) {
    add(program);
  }
  return program;
}
