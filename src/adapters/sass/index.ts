import { pathToFileURL } from 'node:url';
import { Memo } from '../../fs/memo';
import { runSync } from '../../async/task';
import { toSettings, type Config } from '../../core/resolution/config';
import { fileOfUrl, settingsFor, type ImportResult } from '../../core/resolution/resolve-import';
import { findStyles } from '../../languages/sass/resolve';
import { CanonicalPaths } from '../../languages/sass/canonical-paths';

/** A `FileImporter` that suits `sass` and `sass-embedded`, sync and async. */
export interface RouxImporter {
  findFileUrl(url: string, context: { containingUrl: URL | null }): URL | null;
}

/**
 * Lets Sass load ingredient paths. List it before any other importer.
 *
 * @example
 * sass.compile('main.scss', { importers: [rouxImporter()] }); // @use "@acme/ui/button";
 */
export function rouxImporter(config?: Config): RouxImporter {
  const settings = toSettings(config);
  // Sass does not say when a compilation starts. A question that comes again is the sign of one,
  // and what the disk said is kept no longer than that, or than the synchronous run.
  const asked = new Set<string>();
  let canonicalPaths = new CanonicalPaths();
  let memo: Memo | undefined;

  function find(url: string, importer: string | undefined, memo: Memo): ImportResult {
    const own = { ...settingsFor(importer, settings), memo, keepsLinks: false };
    return runSync(findStyles(url, importer, own, canonicalPaths), 'resolveRequest');
  }

  return {
    findFileUrl(url, { containingUrl }) {
      const importer = fileOfUrl(containingUrl);
      const question = `${importer}\0${url}`;
      if (asked.has(question)) {
        asked.clear();
        [canonicalPaths, memo] = [new CanonicalPaths(), undefined];
      }
      asked.add(question);

      let outcome = memo && find(url, importer, memo);
      // Only a find is trusted: after a miss the disk is asked afresh.
      if (outcome?.file === undefined) {
        outcome = find(url, importer, (memo = new Memo()));
        // Fake timers replace `queueMicrotask`, but not promises.
        void Promise.resolve().then(() => (memo = undefined));
      }
      if (outcome.file !== undefined) return pathToFileURL(outcome.file);
      if (outcome.error) throw outcome.error;
      return null;
    },
  };
}
