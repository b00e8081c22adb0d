// Imports in the terms of Rollup, Rolldown and Vite, whose ids carry their query.

import path from 'node:path';
import { splitQuery } from '../core/resolution/specifier';
import type { WatchPaths } from '../core/resolution/resolve-import';
import type { Import, UnresolvedImport } from '../core/resolution/resolve-import';

export interface ModuleImport extends Import {
  query: string;
}

export function importOf(source: string, importerId: string | undefined): ModuleImport {
  const { request, key = 'javaScript', query } = splitQuery(source);
  const importer = importerId && path.isAbsolute(importerId) ? fileOfId(importerId) : undefined;
  return { request, key, query, importer };
}

/** A `?` in a folder's name is no query. */
export function fileOfId(id: string): string {
  return path.normalize(id.replace(/\?[^/\\]*$/, ''));
}

/** Gives a miss to the tool's other resolvers, and calls `watch` unless one of them takes it. */
export async function passOn<T>(
  { error, fallbackPackage, watchPaths }: UnresolvedImport,
  resolveElsewhere: () => Promise<T | null>,
  watch: (awaited: WatchPaths) => void,
): Promise<T | null> {
  let resolved: T | null = null;
  try {
    if (!error) return watchPaths ? (resolved = await resolveElsewhere()) : null;
    if (fallbackPackage) resolved = await resolveElsewhere().catch(() => null);
    if (resolved) return resolved;
    throw error;
  } finally {
    if (watchPaths && !resolved) watch(watchPaths);
  }
}
