import { pathToFileURL } from 'node:url';
import { Memo } from '../../io/memo';
import { runSync } from '../../io/task';
import { toSettings, type Config } from '../../resolution/config';
import { fileOfUrl, settingsFor, type Outcome } from '../requests';
import { findStyles } from './find-styles';
import { Spellings } from './spellings';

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
  let spellings = new Spellings();
  let memo: Memo | undefined;

  function find(url: string, importer: string | undefined, memo: Memo): Outcome {
    const own = { ...settingsFor(importer, settings), memo, keepsLinks: false };
    return runSync(findStyles(url, importer, own, spellings), 'resolveRequest');
  }

  return {
    findFileUrl(url, { containingUrl }) {
      const importer = fileOfUrl(containingUrl);
      const question = `${importer}\0${url}`;
      if (asked.has(question)) {
        asked.clear();
        [spellings, memo] = [new Spellings(), undefined];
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
