import path from 'node:path';
import type { Settings } from '../resolution/config';
import { splitQuery } from '../resolution/request-syntax';
import { outcomeOf, type Awaited } from './requests';

/** An import's outcome in the terms of Rollup, Rolldown and Vite, whose ids carry their query. */
interface ModuleOutcome {
  id?: string;
  error?: Error;
  awaited?: Awaited;
}

export async function resolveModuleId(
  source: string,
  importerId: string | undefined,
  settings: Settings,
): Promise<ModuleOutcome> {
  const { request, key = 'javaScript', query } = splitQuery(source);
  const importer = importerId && path.isAbsolute(importerId) ? withoutQuery(importerId) : undefined;
  const outcome = await outcomeOf({ request, key, importer }, settings);
  return outcome.file === undefined ? outcome : { id: outcome.file + query };
}

/** A `?` in a folder's name is no query. */
function withoutQuery(id: string): string {
  return id.replace(/\?[^/\\]*$/, '');
}

/** Gives a miss to the tool's other resolvers, and calls `watch` unless one of them takes it. */
export async function passOn<T>(
  { error, awaited }: ModuleOutcome,
  resolveElsewhere: () => Promise<T | null>,
  watch: (awaited: Awaited) => void,
): Promise<T | null> {
  let resolved: T | null = null;
  try {
    if (error) throw error;
    return awaited ? (resolved = await resolveElsewhere()) : null;
  } finally {
    if (awaited && !resolved) watch(awaited);
  }
}
