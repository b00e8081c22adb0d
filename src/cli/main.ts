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

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
    } else {
      printError(explain(error));
      process.exitCode = 1;
    }
  });
