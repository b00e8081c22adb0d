import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { FileImporter } from 'sass';
import { fileOfUrl, settingsFor, type Outcome } from '../../../adapters/requests';
import { locateStyles, packageRequest } from '../../../adapters/sass/find-styles';
import { Spellings } from '../../../adapters/sass/spellings';
import { Memo } from '../../../io/memo';
import { runSync } from '../../../io/task';
import { splitRequest } from '../../../model/ingredient-path';
import { Pantry } from '../../../model/pantry';
import type { Settings } from '../../../resolution/config';
import { findPackage } from '../../../resolution/find-package';
import { sassRequest } from '../../../resolution/request-syntax';
import type { Project } from '../project';
import type { Track } from '../outputs';

/** For one compilation. What it finds is tracked at once: one that fails does not say what it read. */
export function importerFor(project: Project, track: Track): FileImporter<'sync'> {
  const memo = project.settings.memo ?? new Memo();
  const outcomes = memo.tableOf<Outcome>(locateStyles);
  const spellings = new Spellings();
  return {
    findFileUrl(url, { containingUrl }) {
      const importer = fileOfUrl(containingUrl) ?? project.folder;
      const settings = { ...settingsFor(importer, project.settings), memo, keepsLinks: false };
      const question = `${importer}\0${url}`;
      const outcome =
        outcomes.get(question) ?? runSync(locateStyles(url, importer, settings), 'resolveRequest');
      outcomes.set(question, outcome);
      if (outcome.file === undefined && outcome.error) throw outcome.error;
      const file =
        outcome.file === undefined
          ? inPlainPackage(url, settings)
          : spellings.of(outcome, splitRequest(packageRequest(url)).packageName, settings);
      if (file) track(file);
      return file ? pathToFileURL(file) : null;
    },
  };
}

/** Bundlers let Sass load from any installed package, so ingredients count on that. */
function inPlainPackage(url: string, settings: Settings): string | undefined {
  const { packageName, segments } = splitRequest(sassRequest(url));
  const found = Pantry.isValidName(packageName) ? findPackage(packageName, settings) : undefined;
  return found && path.join(found.folder, ...segments);
}
