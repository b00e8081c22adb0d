import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { FileImporter } from 'sass';
import { fileOfUrl, settingsFor, type ImportResult } from '../../../core/resolution/resolve-import';
import { locateStyles, packageRequest } from '../../../languages/sass/resolve';
import { CanonicalPaths } from '../../../languages/sass/canonical-paths';
import { Memo } from '../../../fs/memo';
import { runSync } from '../../../async/task';
import { splitRequest } from '../../../core/model/ingredient-path';
import { Pantry } from '../../../core/model/pantry';
import type { Settings } from '../../../core/resolution/config';
import { findPackage } from '../../../core/resolution/find-package';
import { sassRequest } from '../../../core/resolution/specifier';
import type { Project } from '../project';
import type { Track } from '../outputs';

/** For one compilation. What it finds is tracked at once: one that fails does not say what it read. */
export function importerFor(project: Project, track: Track): FileImporter<'sync'> {
  const memo = project.settings.memo ?? new Memo();
  const outcomes = memo.tableOf<ImportResult>(locateStyles);
  const canonicalPaths = new CanonicalPaths();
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
          : canonicalPaths.of(outcome, splitRequest(packageRequest(url)).packageName, settings);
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
