// Imports in the terms of Rollup, Rolldown and Vite, whose ids carry their query.

import path from 'node:path';
import { splitQuery } from '../resolution/request-syntax';
import type { Awaited } from './awaited';
import type { Import, Miss } from './requests';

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
  { error, openHome, awaited }: Miss,
  resolveElsewhere: () => Promise<T | null>,
  watch: (awaited: Awaited) => void,
): Promise<T | null> {
  let resolved: T | null = null;
  try {
    if (!error) return awaited ? (resolved = await resolveElsewhere()) : null;
    if (openHome) resolved = await resolveElsewhere().catch(() => null);
    if (resolved) return resolved;
    throw error;
  } finally {
    if (awaited && !resolved) watch(awaited);
  }
}
