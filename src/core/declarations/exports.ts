// Types and constants for the `exports` field of a `package.json`.

import { isRecord } from '../model/arguments';

/** What a key or a condition maps to: a path, conditions, fallbacks, or `null` for "not exported". */
export type ExportTarget = string | null | ExportTarget[] | { [condition: string]: ExportTarget };

/** A package's `exports`, by subpath. */
export type ExportsMap = Record<string, ExportTarget>;

/** The conditions that `roux exports` writes, in order, each mapped to its entry point key. */
export const CONDITIONS: ReadonlyMap<string, string> = new Map([
  ['types', 'types'],
  ['sass', 'sass'],
  ['style', 'sass'],
  ['handlebars', 'handlebars'],
  ['nunjucks', 'nunjucks'],
  ['twig', 'twig'],
  ['default', 'javaScript'],
]);

export function isConditions(target: unknown): target is Record<string, ExportTarget> {
  return isRecord(target);
}
