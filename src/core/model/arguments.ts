// Validation of the arguments of public functions.

import { Pantry } from './pantry';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return isObject(value) && !Array.isArray(value);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === 'function';
}

export function badArgument(name: string, expected: string): TypeError {
  return new TypeError(`\`${name}\` must be ${expected}`);
}

export function expectString(value: unknown, name: string): asserts value is string {
  if (typeof value !== 'string') throw badArgument(name, 'a string');
}

export function expectObject(value: unknown, name: string): void {
  if (!isObject(value)) throw badArgument(name, 'an object');
}

export function expectStrings(value: unknown, name: string): asserts value is string[] {
  if (!Array.isArray(value) || value.some((item) => typeof item !== 'string')) {
    throw badArgument(name, 'an array of strings');
  }
}

export function expectPantry(value: unknown, name: string): asserts value is Pantry {
  if (!Pantry.isPantry(value)) throw badArgument(name, 'a Pantry, from `initialize` or `resolve`');
}
