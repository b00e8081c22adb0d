// What `preview` and `build` share.

import { InvalidArgumentError, Option, type Command } from 'commander';
import { globalsOf } from './arguments';

export interface ServingOptions {
  helpers?: string[];
  timeLimit?: number;
}

export function helpersOption(): Option {
  return new Option(
    '--helpers <module>',
    'a module that exports Handlebars helpers; may be repeated',
  ).argParser((module: string, earlier: string[] = []) => [...earlier, module]);
}

export function timeLimitOption(): Option {
  return new Option(
    '--time-limit <seconds>',
    'how long a model, a template or a style sheet may take (default: 30)',
  ).argParser((text) => {
    if (Number(text) > 0) return Number(text);
    throw new InvalidArgumentError('It must be a number of seconds above 0.');
  });
}

export function refuseJson(command: Command): void {
  if (globalsOf(command).json) command.error(`error: \`roux ${command.name()}\` has no --json`);
}
