import { SourceMap, type SourceMapPayload } from 'node:module';
import path from 'node:path';
import type { Site } from '../site';
import { sitePathOf } from './proxy';

const FRAME = /(http:\/\/\S+):(\d+):(\d+)\)?$/gm;

/** Where in the pantry's source a page's error was thrown, as `file:line:column`. */
export async function sourceLocationOf(
  stack: string | undefined,
  site: Site,
): Promise<string | undefined> {
  for (const [, url, line, column] of stack?.matchAll(FRAME) ?? []) {
    const sitePath = sitePathOf(url!);
    const compiled = sitePath && (await site.compiledAt(sitePath).catch(() => undefined));
    if (!compiled) continue;
    const map = new SourceMap(JSON.parse(compiled.map) as SourceMapPayload);
    const entry = map.findEntry(Number(line) - 1, Number(column) - 1);
    if (!('originalSource' in entry) || !entry.originalSource) continue;
    const file = path.relative('.', path.resolve(site.options.folder, entry.originalSource));
    return `${file}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  }
  return undefined;
}
