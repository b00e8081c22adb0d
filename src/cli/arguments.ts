import { InvalidArgumentError, type Command } from 'commander';
import { isSearched } from '../core/discovery/folders';
import { Ingredient, NAME_RULE } from '../core/model/ingredient';

export interface GlobalOptions {
  pantry?: string;
  json?: boolean;
}

export function globalsOf(command: Command): GlobalOptions {
  return command.optsWithGlobals<GlobalOptions>();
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

/** Parses an option that may be repeated, or may list its values with commas. */
export function someOf<T extends string>(
  choices: readonly T[],
): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => {
    const values = text
      .split(',')
      .map((value) => value.trim())
      .filter(Boolean) as T[];
    if (values.every((value) => choices.includes(value))) return [...earlier, ...values];
    throw new InvalidArgumentError(`The choices are ${choices.join(', ')}.`);
  };
}

/** Why no ingredient should get this name, if there is a reason. */
export function newNameFault(name: string): string | undefined {
  if (!Ingredient.isValidName(name)) return `It is not valid: ${NAME_RULE}.`;
  return name.split('/').every(isSearched) ? undefined : 'No tool looks in node_modules.';
}

export function newIngredientName(name: string): string {
  const fault = newNameFault(name);
  if (fault) throw new InvalidArgumentError(fault);
  return name;
}
