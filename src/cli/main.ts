#!/usr/bin/env node
import { formatError } from '../core/model/roux-error';
import { codeOf } from '../fs/disk';
import { createProgram, runProgram } from './program';
import { printError } from './terminal';

const program = createProgram();

// A failure to print a note should not stop the command.
process.stderr.on('error', () => {});
process.stdout.on('error', (error) => {
  // The result of a build is its folder, so it continues without stdout.
  if (program.args[0] === 'build') return;
  // The reader closed the pipe, as in `roux list | head`.
  if (codeOf(error) === 'EPIPE') process.exit();
  printError(formatError(error));
  process.exit(1);
});

void runProgram(program, process.argv.slice(2));
