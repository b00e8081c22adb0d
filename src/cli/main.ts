#!/usr/bin/env node
import { CommanderError } from 'commander';
import { codeOf } from '../io/disk';
import { explain } from '../model/roux-error';
import { createProgram } from './program';
import { printError } from './terminal';

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    // The reader has all that it wants, as in `roux list | head`.
    if (codeOf(error) === 'EPIPE') process.exit();
    if (stream === process.stdout) printError(explain(error));
    process.exit(1);
  });
}

async function main(): Promise<void> {
  const program = createProgram();
  try {
    await program.parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError)) printError(explain(error));
    process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : 1;
  }
  // A model may have left a timer or a connection open.
  if (program.args[0] === 'build') {
    process.stdout.write('', () => process.stderr.write('', () => process.exit()));
  }
}

void main();
