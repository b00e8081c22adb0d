import { fileURLToPath, pathToFileURL } from 'node:url';
import { Memo } from '../io/memo';
import { runSync } from '../io/task';
import { toSettings, type Config, type Settings } from '../resolution/config';
import { sassRequest } from '../resolution/request-syntax';
import { forTool, resolveImport, type Import } from './requests';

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
      const importer =
        containingUrl?.protocol === 'file:' ? fileURLToPath(containingUrl) : undefined;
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
  const ask = (wanted: Import, memo?: Memo): string | null =>
    runSync(resolveImport(wanted, { ...settings, memo }), 'resolveRequest');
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
      const file = ask(wanted, memo);
      if (file) return file;
    } catch {
      // If the fault is still there, it is thrown below.
    }
    return ask(wanted);
  };
}
