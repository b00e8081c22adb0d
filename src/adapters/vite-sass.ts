import { pathToFileURL } from 'node:url';
import type { Settings } from '../resolution/config';
import { sassRequest } from '../resolution/request-syntax';
import { fileOfUrl, outcomeOf, type Awaited } from './requests';

export interface SassHost {
  aliases: readonly { find: string | RegExp; replacement: string }[];
  watch(awaited: Awaited): void;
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
 * ingredient path with a one-line module that hands the real file on to Vite's.
 */
export function viteSassImporter(host: SassHost, settings: Settings): Importer {
  return {
    async canonicalize(url, { containingUrl, fromImport }) {
      const importer = fileOfUrl(containingUrl);
      const request = applyAlias(sassRequest(url), host);
      const outcome = await outcomeOf({ request, key: 'sass', importer }, settings);
      if (outcome.file !== undefined) {
        return new URL(
          `roux:${fromImport ? 'import' : 'forward'}?${encodeURIComponent(outcome.file)}`,
        );
      }
      if (outcome.awaited) host.watch(outcome.awaited);
      if (outcome.error) throw outcome.error;
      return null;
    },

    load({ pathname: rule, search }) {
      const file = pathToFileURL(decodeURIComponent(search.slice(1)));
      return { contents: `@${rule} "${file.href}";`, syntax: 'scss' };
    },
  };
}

function applyAlias(request: string, { aliases }: SassHost): string {
  const alias = aliases.find(({ find }) =>
    typeof find === 'string' ? `${request}/`.startsWith(`${find}/`) : request.search(find) !== -1,
  );
  return alias ? request.replace(alias.find, alias.replacement) : request;
}
