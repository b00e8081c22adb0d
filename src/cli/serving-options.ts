// What `preview` and `build` share.

import { Option, type Command } from 'commander';
import { globalsOf } from './arguments';

export function helpersOption(): Option {
  return new Option(
    '--helpers <module>',
    'a module that exports Handlebars helpers; may be repeated',
  ).argParser((module: string, earlier: string[] = []) => [...earlier, module]);
}

export function refuseJson(command: Command): void {
  if (globalsOf(command).json) command.error(`error: \`roux ${command.name()}\` has no --json`);
}
