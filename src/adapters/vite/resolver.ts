import path from 'node:path';
import type { ResolvedConfig } from 'vite';
import { splitRequest } from '../../core/model/ingredient-path';
import type { Settings } from '../../core/resolution/config';
import {
  resolveImport,
  type Import,
  type ImportResult,
  type ResolvedImport,
} from '../../core/resolution/resolve-import';
import { isFile, realPath } from '../../fs/disk';
import { fileOfId, parseImport, relativeUrl, type Alias } from '../shared';

/** Matches what may be a file in an ingredient, such as `ui/icon/assets/x.svg`. */
export const INGREDIENT_FILE = /^[@\w][^:?]*\/[^/?]+\/[^/?]+\.\w+(?:\?|$)/;

const NEW_URL = /(\bnew\s+URL\s*\(\s*)(['"`])([^'"`$\\]+)\2(?=\s*,\s*import\.meta\.url\b)/g;

/** Resolves ingredient paths with the `root` and the `resolve` options of a Vite config. */
export class ViteResolver {
  /** The application's aliases, without the ones that roux adds to the resolved config. */
  aliases: readonly Alias[] = [];
  config!: ResolvedConfig;

  constructor(private readonly settings: Settings) {}

  configure(config: ResolvedConfig): void {
    this.config = config;
    this.aliases = [...config.resolve.alias];
  }

  settingsFor(specifier: string): Settings {
    const { root, resolve } = this.config;
    const settings = { ...this.settings, from: this.settings.from ?? root };
    const isDeduped = resolve.dedupe.includes(splitRequest(specifier).packageName);
    return isDeduped ? { ...settings, packagesFrom: root } : settings;
  }

  resolveImport(imported: Import): Promise<ImportResult> {
    return resolveImport(imported, this.settingsFor(imported.request));
  }

  /** The file and query for a URL such as `ui/icon/assets/x.svg`. A relative file wins. */
  async resolveUrl(url: string, importerId: string | undefined): Promise<string | undefined> {
    if (!INGREDIENT_FILE.test(url)) return undefined;
    const { request, query, importer } = parseImport(url, importerId);
    if (importer && isFile(path.resolve(importer, '..', request))) return undefined;
    const { file } = await this.resolveImport({ request, key: 'assets', importer });
    return file && file + query;
  }

  realPath(file: string): string {
    return this.config.resolve.preserveSymlinks ? file : realPath(file);
  }

  /**
   * Follows symlinks and applies `browser`, where there is no plugin context to do it. Returns
   * `false` for a file that `browser` disables. Vite's `createIdResolver` would need an import of
   * `vite`, which may be missing or another version than the running one, as under Vitest.
   */
  browserFileOf({ file, packageRoot: { folder } }: ResolvedImport): string | false {
    const { create } = require('enhanced-resolve') as typeof import('enhanced-resolve');
    const { mainFields, extensions, preserveSymlinks } = this.config.environments.client!.resolve;
    const aliasFields = mainFields.filter((field) => field === 'browser');
    const resolve = create.sync({ aliasFields, extensions, symlinks: !preserveSymlinks });
    return resolve(folder, relativeUrl(folder, file));
  }
}

export function isInstalledScript(id: string): boolean {
  return /\.[cm]?[jt]s$/.test(id) && id.split(/[\\/]/).includes('node_modules');
}

/** Vite calls no `resolveId` for `new URL(path, import.meta.url)`, so make the path relative. */
export async function rewriteNewUrls(
  code: string,
  id: string,
  resolver: ViteResolver,
): Promise<{ code: string; map: null } | undefined> {
  if (!path.isAbsolute(id)) return undefined;
  const calls = [...code.matchAll(NEW_URL)];
  const files = await Promise.all(calls.map(([, , , url]) => resolver.resolveUrl(url!, id)));
  if (!files.some(Boolean)) return undefined;

  const { stripLiteral } = require('strip-literal') as typeof import('strip-literal');
  const withoutText = stripLiteral(code);
  const fileAt = new Map(calls.map(({ index }, order) => [index, files[order]]));
  const rewritten = code.replace(NEW_URL, (call, start: string, _quote, _url, index: number) => {
    const file = withoutText.startsWith('new', index) && fileAt.get(index);
    return file ? start + JSON.stringify(relativeUrl(path.dirname(fileOfId(id)), file)) : call;
  });
  // Every line stays where it was, so the source map is kept.
  return { code: rewritten, map: null };
}
