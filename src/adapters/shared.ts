// What the bundler plugins have in common.

import path from 'node:path';
import { isTemplateFile } from '../core/model/languages';
import type { Import, UnresolvedImport, WatchPaths } from '../core/resolution/resolve-import';
import { splitQuery } from '../core/resolution/specifier';
import { segmentsBetween } from '../fs/disk';

export interface Alias {
  find: string | RegExp;
  replacement: string;
}

/** For a bundler that calls its plugins before it applies its aliases. The first match wins. */
export function applyAliases(specifier: string, aliases: readonly Alias[]): string {
  const alias = aliases.find(({ find }) =>
    typeof find === 'string' ? hasPrefix(specifier, find) : specifier.search(find) !== -1,
  );
  if (!alias) return specifier;
  const { find, replacement } = alias;
  return typeof find === 'string'
    ? replacement + specifier.slice(find.length)
    : specifier.replace(find, replacement);
}

/** Compares whole segments: `ui/a` has the prefix `ui`, but `uikit` does not. */
export function hasPrefix(specifier: string, prefix: string): boolean {
  return specifier === prefix || specifier.startsWith(`${prefix}/`);
}

/** Parses the arguments of a `resolveId` hook. `query` is what is left without `entry=`. */
export function parseImport(specifier: string, importerId?: string): Import & { query: string } {
  const { request, key = 'javaScript', query } = splitQuery(specifier);
  const importer = importerId && path.isAbsolute(importerId) ? fileOfId(importerId) : undefined;
  return { request, key, query, importer };
}

/** Matches the query of `./home.hbs?ingredients`. */
export const INGREDIENTS_QUERY = /[?&]ingredients(?:&|$)/;

/** For `./home.hbs?ingredients`, the specifier without that parameter. */
export function withoutIngredientsQuery(specifier: string): string | undefined {
  if (!INGREDIENTS_QUERY.test(specifier)) return undefined;
  const { request, key } = splitQuery(specifier);
  if (key) return `${request}?entry=${key}`;
  const file = withoutQuery(specifier);
  return isTemplateFile(file) ? file : undefined;
}

export function relativeUrl(folder: string, file: string): string {
  const segments = segmentsBetween(folder, file);
  return [...(segments[0] === '..' ? [] : ['.']), ...segments].join('/');
}

/** A `?` in a folder name does not start a query. */
export function withoutQuery(id: string): string {
  return id.replace(/\?[^/\\]*$/, '');
}

/** The path of a module id's file. */
export function fileOfId(id: string): string {
  return path.normalize(withoutQuery(id));
}

/**
 * Finishes a `resolveId` hook for an import that roux did not resolve. If the bundler's other
 * resolvers fail too, it calls `watch`, so that creating the missing file starts a rebuild.
 */
export async function resolveWithFallback<T>(
  { error, fallbackPackage, watchPaths }: UnresolvedImport,
  resolveWithoutRoux: () => Promise<T | null>,
  watch: (paths: WatchPaths) => void,
): Promise<T | null> {
  let resolved: T | null = null;
  try {
    if (!error) return watchPaths ? (resolved = await resolveWithoutRoux()) : null;
    if (fallbackPackage) resolved = await resolveWithoutRoux().catch(() => null);
    if (resolved) return resolved;
    throw error;
  } finally {
    if (watchPaths && !resolved) watch(watchPaths);
  }
}
