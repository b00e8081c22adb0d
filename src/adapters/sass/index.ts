import { pathToFileURL } from 'node:url';
import { runSync } from '../../async/task';
import { toSettings, type Config } from '../../core/resolution/config';
import { fileOfUrl, settingsFor, type ImportResult } from '../../core/resolution/resolve-import';
import { Memo } from '../../fs/memo';
import { CanonicalPaths, resolveInPantry, type SassLoad } from '../../languages/sass/importer';

/** A `FileImporter` that suits `sass` and `sass-embedded`, sync and async. */
export interface RouxImporter {
  findFileUrl(
    url: string,
    context: { containingUrl: URL | null; fromImport?: boolean },
  ): URL | null;
}

/**
 * Lets Sass load ingredient paths. List it before any other importer.
 *
 * Its errors reach you as Sass's own, at the line of the import.
 *
 * @throws {TypeError} If `config` has an option of the wrong type.
 * @example
 * sass.compile('main.scss', { importers: [rouxImporter()] }); // @use "@acme/ui/button";
 */
export function rouxImporter(config?: Config): RouxImporter {
  const settings = toSettings(config);
  // Sass does not say when a compilation starts, but a repeated import is a sign of a new one.
  // The memo is dropped then, and at the end of each synchronous run.
  const seen = new Set<string>();
  let canonicalPaths = new CanonicalPaths();
  let memo: Memo | undefined;

  function find(load: SassLoad, memo: Memo): ImportResult {
    const own = { ...settingsFor(load.importer, settings), memo, preserveSymlinks: false };
    const result = runSync(resolveInPantry(load, own), 'resolveRequest');
    if (result.file === undefined) return result;
    return { ...result, file: canonicalPaths.of(result, load.url, own) };
  }

  return {
    findFileUrl(url, { containingUrl, fromImport = false }) {
      const importer = fileOfUrl(containingUrl);
      const load = { url, importer, fromImport };
      const key = `${importer}\0${url}`;
      if (seen.has(key)) {
        seen.clear();
        [canonicalPaths, memo] = [new CanonicalPaths(), undefined];
      }
      seen.add(key);

      let result = memo && find(load, memo);
      // The file may have been created since the memo was filled, so a miss is tried again.
      if (result?.file === undefined) {
        result = find(load, (memo = new Memo()));
        // Fake timers replace `queueMicrotask`, but not promises.
        void Promise.resolve().then(() => (memo = undefined));
      }
      if (result.file !== undefined) return pathToFileURL(result.file);
      if (result.error) throw result.error;
      return null;
    },
  };
}
