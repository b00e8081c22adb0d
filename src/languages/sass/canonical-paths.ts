import fs from 'node:fs';
import type { PackageRoot } from '../../core/declarations/manifest';
import { contains, isFile, realPath } from '../../fs/disk';
import { memoized, memoizedRealPath } from '../../fs/memo';
import type { Settings } from '../../core/resolution/config';
import { packageLocations } from '../../core/resolution/find-package';
import type { ResolvedImport } from '../../core/resolution/resolve-import';

/**
 * Sass tells modules apart by URL and follows no links, so a linked pantry must be spelt one way
 * in a compilation. That is its real path, unless Sass goes through the link without asking roux.
 */
export class CanonicalPaths {
  readonly #byRealFolder = new Map<string, string>();

  /** How to spell a file of the package `name`. */
  of(hit: ResolvedImport, name: string, settings: Settings): string {
    const file = memoizedRealPath(settings.memo, hit.file);
    const real = memoized(settings.memo, realPath, hit.packageRoot.folder);
    if (!contains(real, file)) return file;
    let spelling = this.#byRealFolder.get(real);
    if (spelling === undefined) {
      const link = wayTo(real, name, settings);
      // Unlike `realPath`, this keeps the spelling of a Windows drive.
      const direct = link === real ? real : fs.realpathSync(link);
      spelling = link !== direct && goesThrough(link, name, settings.from!) ? link : direct;
      this.#byRealFolder.set(real, spelling);
    }
    return spelling + file.slice(real.length);
  }
}

export function isLinked(name: string, { folder }: PackageRoot, settings: Settings): boolean {
  const real = memoized(settings.memo, realPath, folder);
  return wayTo(real, name, settings) !== real;
}

/** The path by which Sass's own importers would reach a package from the importer. */
function wayTo(real: string, name: string, settings: Settings): string {
  for (const { folder } of packageLocations(name, { ...settings, keepsLinks: true })) {
    if (memoized(settings.memo, realPath, folder) === real) return folder;
  }
  return real;
}

/** A relative URL never reaches roux, and nor does `pkg:` if its importer is listed first. */
function goesThrough(link: string, name: string, importer: string): boolean {
  if (contains(link, importer)) return true;
  const source = isFile(importer) ? fs.readFileSync(importer, 'utf8') : '';
  const rests = source.split(/(?:pkg:|node_modules\/)/).slice(1);
  return rests.some((rest) => rest.startsWith(name) && `/'"`.includes(rest.charAt(name.length)));
}
