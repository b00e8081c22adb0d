// The shape of `exports` in a `package.json`.

import { isObject } from '../model/arguments';

/** What a key or a condition maps to: a path, conditions, fallbacks, or `null` for "not exported". */
export type ExportTarget = string | null | ExportTarget[] | { [condition: string]: ExportTarget };

export type Conditions = Record<string, ExportTarget>;

/** A package's `exports`, by subpath. */
export type ExportsMap = Record<string, ExportTarget>;

/** The conditions that roux writes, in their order, each with the key of its entry point. */
export const CONDITIONS: ReadonlyMap<string, string> = new Map([
  ['types', 'types'],
  ['sass', 'sass'],
  ['style', 'sass'],
  ['handlebars', 'handlebars'],
  ['default', 'javaScript'],
]);

export function isConditions(target: unknown): target is Conditions {
  return isObject(target) && !Array.isArray(target);
}
