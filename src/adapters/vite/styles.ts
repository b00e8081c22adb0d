// Vite resolves style sheets and `new URL()` with resolvers of their own, which ask no plugin.

import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Alias as ViteAlias, Rolldown } from 'vite';
import { isFile } from '../../io/disk';
import { applyAliases, type Alias } from '../aliases';
import type { Awaited } from '../awaited';
import { importOf } from '../module-id';
import { fileOfUrl, type Import, type Outcome } from '../requests';
import { offeredBy, packageRequest } from '../sass/find-styles';

export interface ViteHost {
  aliases: readonly Alias[];
  outcomeOf(wanted: Import): Promise<Outcome>;
  watch(this: void, awaited: Awaited): void;
}

interface Importer {
  canonicalize(
    url: string,
    context: { containingUrl: URL | null; fromImport: boolean },
  ): Promise<URL | null>;
  load(url: URL): { contents: string; syntax: 'scss' };
}

/**
 * Only Vite's own importer rebases `url(assets/x.svg)`. So this one loads no file: it answers an
 * ingredient path with a one-line module that hands the file on to Vite's.
 */
export function sassImporter(host: ViteHost): Importer {
  return {
    async canonicalize(url, { containingUrl, fromImport }) {
      const importer = fileOfUrl(containingUrl);
      const request = applyAliases(packageRequest(url), host.aliases);
      const outcome = await host.outcomeOf({ request, key: 'sass', importer });
      const handOn = (file: string): URL =>
        new URL(`roux:${fromImport ? 'import' : 'forward'}?${encodeURIComponent(file)}`);
      if (outcome.file !== undefined) return handOn(outcome.file);
      const offered = outcome.openHome && offeredBy(outcome.openHome, request);
      if (offered) return handOn(offered);
      if (outcome.awaited) host.watch(outcome.awaited);
      if (outcome.error && !url.startsWith('pkg:')) throw outcome.error;
      return null;
    },

    load({ pathname: rule, search }) {
      const file = pathToFileURL(decodeURIComponent(search.slice(1)));
      return { contents: `@${rule} "${file.href}";`, syntax: 'scss' };
    },
  };
}

/** An alias is all that those resolvers heed. This one takes `ui/icon/assets/x.svg`. */
export function fileAlias(host: ViteHost): ViteAlias {
  async function customResolver(
    this: Rolldown.PluginContext,
    source: string,
    importerId?: string,
  ): Promise<string | null> {
    const wanted = { ...importOf(source, importerId), key: 'assets' };
    const { importer, request, query } = wanted;
    if (importer && isFile(path.resolve(importer, '..', request))) return null;
    const { file } = await host.outcomeOf(wanted);
    if (file === undefined) return null;
    return (await this.resolve(file + query, importerId, { skipSelf: true }))?.id ?? null;
  }
  return {
    find: /^[@\w][^:?]*\/[^/?]+\/[^/?]+\.\w+(?:\?|$)/,
    replacement: '$&',
    customResolver: customResolver as never,
  };
}
