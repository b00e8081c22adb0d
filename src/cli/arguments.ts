// The options and argument parsers that several commands share.

import { InvalidArgumentError, Option, type Command } from 'commander';
import { isSearched } from '../core/discovery/folders';
import { Ingredient, NAME_RULE } from '../core/model/ingredient';

export function globalsOf(command: Command): { pantry?: string; json?: boolean } {
  return command.optsWithGlobals();
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  roux ${line}`).join('\n')}`;
}

export function wholeNumber(max = Infinity): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(
      `It must be a whole number${max < Infinity ? ` up to ${max}` : ''}.`,
    );
  };
}

/** A parser for an option that can be repeated, or can have comma-separated values. */
export function someOf(
  choices: readonly string[],
): (text: string, previous?: string[]) => string[] {
  return (text, previous = []) => {
    const values = text.split(',').flatMap((value) => value.trim() || []);
    if (values.every((value) => choices.includes(value))) return [...previous, ...values];
    throw new InvalidArgumentError(`The choices are ${choices.join(', ')}.`);
  };
}

/** Why a name cannot be used for a new ingredient, or `undefined` if it can. */
export function newNameError(name: string): string | undefined {
  if (!Ingredient.isValidName(name)) return `The name is not valid: ${NAME_RULE}.`;
  if (name.split('/').every(isSearched)) return undefined;
  return 'Tools do not look for ingredients in node_modules.';
}

export const DRY_RUN = ['--dry-run', 'print the change as a diff, without writing it'] as const;

/** The options of the commands that run a pantry's models. */
export interface ServingOptions {
  helpers?: string[];
  timeLimit?: number;
}

export function helpersOption(): Option {
  const description = 'a module that exports template helpers (repeatable)';
  const append = (module: string, previous: string[] = []): string[] => [...previous, module];
  return new Option('--helpers <module>', description).argParser(append);
}

export function timeLimitOption(subjects = 'model, template or style sheet'): Option {
  const description = `the time limit for each ${subjects} (default: 30)`;
  return new Option('--time-limit <seconds>', description).argParser((text) => {
    if (Number(text) > 0) return Number(text);
    throw new InvalidArgumentError('It must be a number of seconds above 0.');
  });
}

export function nonEmpty(text: string): string {
  if (text !== '') return text;
  throw new InvalidArgumentError('It must not be empty.');
}

export function refuseJson(command: Command): void {
  if (globalsOf(command).json)
    command.error(`error: \`roux ${command.name()}\` does not support --json`);
}
