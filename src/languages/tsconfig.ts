// Finds the `tsconfig.json` that applies to a folder. The resolver interprets its `paths`.

import fs from 'node:fs';
import path from 'node:path';
import { ancestorsOf, childPath, contains } from '../fs/disk';
import type { Listings } from '../fs/listings';
import { memoized, type Memo } from '../fs/memo';
import { readText } from '../fs/text';

export const CONFIG_FILES = ['tsconfig.json', 'jsconfig.json'];

interface Config {
  references?: ({ path?: unknown } | null)[];
  compilerOptions?: { jsxImportSource?: unknown } | null;
}

/** The nearest one, then its `references` that cover the same folder, as in Vite's project templates. */
export function configsOf(start: string, listings: Listings, memo: Memo): string[] {
  for (const folder of ancestorsOf(start)) {
    if (path.basename(folder) === 'node_modules') break;
    const name = CONFIG_FILES.find((each) => listings.entryIn(folder, each)?.isFile());
    if (!name) continue;
    const config = childPath(folder, name);
    const referred = [memoized(memo, parseConfig, config)?.references]
      .flat()
      .flatMap((each) => (typeof each?.path === 'string' ? path.resolve(folder, each.path) : []))
      .filter((file) => contains(path.dirname(file), start) && listings.isFile(file));
    return [config, ...referred];
  }
  return [];
}

/** The first `jsxImportSource` among `configs`. */
export function jsxImportSourceIn(configs: string[], memo: Memo): string | undefined {
  return configs
    .map((file) => memoized(memo, parseConfig, file)?.compilerOptions?.jsxImportSource)
    .find((name) => typeof name === 'string');
}

/** As in esbuild, a missing base configuration counts as empty. */
export function readConfig(file: string): string {
  return (fs.existsSync(file) && readText(file).trim()) || '{}';
}

function parseConfig(file: string): Config | null | undefined {
  const text = readConfig(file);
  if (!/references|jsxImportSource/.test(text)) return undefined;
  const { parse } = require('jsonc-parser') as typeof import('jsonc-parser');
  return parse(text) as Config | null | undefined;
}
