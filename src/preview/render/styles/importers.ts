import { pathToFileURL } from 'node:url';
import type { FileImporter } from 'sass';
import { runSync } from '../../../async/task';
import { MANIFEST } from '../../../core/declarations/manifest';
import { fileOfUrl, settingsFor, type ImportResult } from '../../../core/resolution/resolve-import';
import { childPath } from '../../../fs/disk';
import type { Track } from '../../../fs/file-cache';
import { Memo } from '../../../fs/memo';
import { CanonicalPaths, resolveInAnyPackage } from '../../../languages/sass/importer';
import type { ResolvedOptions } from '../options';

/** For one compilation. It tracks each file at once, since Sass lists none if the compilation fails. */
export function importerFor(options: ResolvedOptions, track: Track): FileImporter<'sync'> {
  const memo = options.settings.memo ?? new Memo();
  const results = memo.tableOf<ImportResult>(resolveInAnyPackage);
  const canonicalPaths = new CanonicalPaths();
  return {
    findFileUrl(url, { containingUrl, fromImport }) {
      const importer = fileOfUrl(containingUrl) ?? options.folder;
      const settings = {
        ...settingsFor(importer, options.settings),
        memo,
        preserveSymlinks: false,
      };
      const key = `${importer}\0${url}\0${fromImport}`;
      const result =
        results.get(key) ??
        runSync(resolveInAnyPackage({ url, importer, fromImport }, settings), 'resolveRequest');
      results.set(key, result);
      if (result.file === undefined) {
        if (result.error) throw result.error;
        return null;
      }
      const file = canonicalPaths.of(result, url, settings);
      for (const each of [file, ...(result.consulted ?? [])]) track(each);
      track(childPath(result.packageRoot.folder, MANIFEST));
      return pathToFileURL(file);
    },
  };
}
