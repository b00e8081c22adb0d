import fs from 'node:fs';
import type { PackageRoot } from '../../core/declarations/manifest';
import { contains, isFile, realPath } from '../../fs/disk';
import { memoized, memoizedRealPath } from '../../fs/memo';
import type { Settings } from '../../core/resolution/config';
import { packageLocations } from '../../core/resolution/find-package';
import type { ResolvedImport } from '../../core/resolution/resolve-import';
import { splitRequest } from '../../core/model/ingredient-path';
import { pathOfUrl } from './resolve';

/**
 * Sass identifies a module by its URL and does not resolve symbolic links, so each file of a linked
 * package needs one canonical path in a compilation, or its CSS is repeated. That is the real path,
 * unless Sass also loads the package through the link without asking roux.
 */
export class CanonicalPaths {
  readonly #byRealFolder = new Map<string, string>();

  /** The canonical path of the file that `url` resolved to. */
  of(resolved: ResolvedImport, url: string, settings: Settings): string {
    const file = memoizedRealPath(settings.memo, resolved.file);
    const real = memoized(settings.memo, realPath, resolved.packageRoot.folder);
    if (!contains(real, file)) return file;
    let canonical = this.#byRealFolder.get(real);
    if (canonical === undefined) {
      const name = splitRequest(pathOfUrl(url)).packageName;
      const link = installedPathOf(real, name, settings);
      // Unlike `realPath`, this keeps the case of a Windows drive letter.
      const direct = link === real ? real : fs.realpathSync(link);
      canonical = link !== direct && loadsThroughLink(link, name, settings.from!) ? link : direct;
      this.#byRealFolder.set(real, canonical);
    }
    return canonical + file.slice(real.length);
  }
}

export function isLinked(name: string, { folder }: PackageRoot, settings: Settings): boolean {
  const real = memoized(settings.memo, realPath, folder);
  return installedPathOf(real, name, settings) !== real;
}

/** The path by which Sass's own importers would reach a package from the importer. */
function installedPathOf(real: string, name: string, settings: Settings): string {
  for (const { folder } of packageLocations(name, { ...settings, keepsLinks: true })) {
    if (memoized(settings.memo, realPath, folder) === real) return folder;
  }
  return real;
}

/** Sass never asks roux about a relative URL, nor about `pkg:` if its own importer is listed first. */
function loadsThroughLink(link: string, name: string, importer: string): boolean {
  if (contains(link, importer)) return true;
  const source = isFile(importer) ? fs.readFileSync(importer, 'utf8') : '';
  const rests = source.split(/(?:pkg:|node_modules\/)/).slice(1);
  return rests.some((rest) => rest.startsWith(name) && `/'"`.includes(rest.charAt(name.length)));
}
