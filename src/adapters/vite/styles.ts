// Vite resolves style sheets and `new URL()` with resolvers of their own, which ask no plugin.

import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Alias as ViteAlias, ResolvedConfig } from 'vite';
import { isFile } from '../../fs/disk';
import { sassRequest } from '../../core/resolution/specifier';
import { applyAliases, type Alias } from '../aliases';
import type { WatchPaths } from '../../core/resolution/resolve-import';
import { importOf } from '../module-id';
import { fileOfUrl } from '../../core/resolution/resolve-import';
import { offeredBy } from '../../languages/sass/resolve';
import { aliasBy } from './alias';
import type { ViteResolver } from './resolver';

export interface ViteHost {
  aliases: readonly Alias[];
  readonly resolver: ViteResolver;
  watch(this: void, awaited: WatchPaths): void;
}

interface Importer {
  canonicalize(
    url: string,
    context: { containingUrl: URL | null; fromImport: boolean },
  ): Promise<URL | null>;
  load(url: URL): { contents: string; syntax: 'scss' };
}

/** Starts a URL that only Vite's importer takes. Any file importer would take a `file:` URL. */
const HANDED_ON = 'roux-handed-on/';

/**
 * Only Vite's own importer rebases `url(assets/x.svg)`. So this one loads no file: it answers an
 * ingredient path with a one-line module that hands the file on to Vite's.
 */
export function sassImporter(host: ViteHost): Importer {
  async function find(url: string, importer: string | undefined): Promise<string | undefined> {
    if (url.startsWith('pkg:')) return (await host.resolver.outcomeOfPkg(url, importer)).file;
    const request = applyAliases(sassRequest(url), host.aliases);
    const outcome = await host.resolver.resolveImport({ request, key: 'sass', importer });
    if (outcome.file !== undefined) return outcome.file;
    const offered = outcome.fallbackPackage && offeredBy(outcome.fallbackPackage, request);
    if (offered) return offered;
    if (outcome.watchPaths) host.watch(outcome.watchPaths);
    if (outcome.error) throw outcome.error;
    return undefined;
  }

  return {
    async canonicalize(url, { containingUrl, fromImport }) {
      const file = await find(url, fileOfUrl(containingUrl));
      return file ? new URL(`?${fromImport ? 'import' : 'forward'}`, pathToFileURL(file)) : null;
    },

    load(url) {
      const file = Buffer.from(fileURLToPath(url)).toString('hex');
      return { contents: `@${url.search.slice(1)} "${HANDED_ON}${file}";`, syntax: 'scss' };
    },
  };
}

/** Sass's own importer for `pkg:` follows no links, so it must be asked after roux's. */
export function putPackageImporterLast({ css }: ResolvedConfig): void {
  const rank = (importer: object): number =>
    'canonicalize' in importer || 'findFileUrl' in importer ? 0 : 1;
  for (const syntax of ['scss', 'sass'] as const) {
    const options = css.preprocessorOptions?.[syntax] as { importers?: object[] } | undefined;
    options?.importers?.sort((a, b) => rank(a) - rank(b));
  }
}

/** For `ui/icon/assets/x.svg`, and for what the Sass importer hands on. */
export function fileAliases(host: ViteHost): ViteAlias[] {
  async function fileInIngredient(
    source: string,
    importerId?: string,
  ): Promise<string | undefined> {
    const wanted = { ...importOf(source, importerId), key: 'assets' };
    const { importer, request, query } = wanted;
    if (importer && isFile(path.resolve(importer, '..', request))) return undefined;
    const { file } = await host.resolver.resolveImport(wanted);
    return file && file + query;
  }
  const handedOn = (source: string): string =>
    Buffer.from(source.slice(HANDED_ON.length), 'hex').toString();
  return [
    aliasBy(new RegExp(`^${HANDED_ON}`), handedOn),
    aliasBy(/^[@\w][^:?]*\/[^/?]+\/[^/?]+\.\w+(?:\?|$)/, fileInIngredient),
  ];
}
