import { pathToFileURL } from 'node:url';
import { Memo } from '../io/memo';
import { toSettings, type Config, type Settings } from '../resolution/config';
import { sassRequest } from '../resolution/request-syntax';
import { fileOfUrl, forTool, resolveImportSync, type Import } from './requests';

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
  const resolve = compilationResolver(toSettings(config));
  return {
    findFileUrl(url, { containingUrl }) {
      const importer = fileOfUrl(containingUrl);
      try {
        const file = resolve({ request: sassRequest(url), key: 'sass', importer });
        return file === null ? null : pathToFileURL(file);
      } catch (error) {
        throw forTool(error, importer);
      }
    },
  };
}

/**
 * Sass does not say when a compilation starts. So a memo lasts until the synchronous run ends or
 * a question comes again, and only a find is trusted: after a miss the disk is asked afresh.
 */
function compilationResolver(settings: Settings): (wanted: Import) => string | null {
  const asked = new Set<string>();
  let memo: Memo | undefined;

  return (wanted) => {
    const question = `${wanted.importer}\0${wanted.request}`;
    if (!memo || asked.has(question)) {
      memo = new Memo();
      asked.clear();
      queueMicrotask(() => (memo = undefined));
    }
    asked.add(question);
    try {
      const file = resolveImportSync(wanted, { ...settings, memo });
      if (file) return file;
    } catch {
      // If the fault is still there, it is thrown below.
    }
    return resolveImportSync(wanted, settings);
  };
}
