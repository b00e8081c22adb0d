import { fileURLToPath, pathToFileURL } from 'node:url';
import { runSync } from '../io/task';
import { toSettings, type Config } from '../resolution/config';
import { sassRequest } from '../resolution/request-syntax';
import { forTool, resolveImport } from './requests';

/** A `FileImporter` that suits `sass` and `sass-embedded`, sync and async. */
export interface RouxImporter {
  findFileUrl(url: string, context: { containingUrl: URL | null }): URL | null;
}

/**
 * Lets Sass load ingredient paths.
 *
 * @example
 * sass.compile('main.scss', { importers: [rouxImporter()] }); // @use "@acme/ui/button";
 */
export function rouxImporter(config?: Config): RouxImporter {
  const settings = toSettings(config);
  return {
    findFileUrl(url, { containingUrl }) {
      const importer =
        containingUrl?.protocol === 'file:' ? fileURLToPath(containingUrl) : undefined;
      try {
        const wanted = { request: sassRequest(url), key: 'sass', importer };
        const file = runSync(resolveImport(wanted, settings), 'resolveRequest');
        return file === null ? null : pathToFileURL(file);
      } catch (error) {
        throw forTool(error, importer);
      }
    },
  };
}
