#!/usr/bin/env node
import { CommanderError } from 'commander';
import { codeOf } from '../fs/disk';
import { formatError } from '../core/model/roux-error';
import { createProgram } from './program';
import { printError } from './terminal';

const program = createProgram();
const isBuild = (): boolean => program.args[0] === 'build';

// Notes that cannot be shown are no reason to stop the work.
process.stderr.on('error', () => {});
process.stdout.on('error', (error) => {
  // A build's result is its folder.
  if (isBuild()) return;
  // The reader has all that it wants, as in `roux list | head`.
  if (codeOf(error) === 'EPIPE') process.exit();
  printError(formatError(error));
  process.exit(1);
});

async function main(): Promise<void> {
  try {
    await program.parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError)) printError(formatError(error));
    process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : 1;
  }
}

void main();
