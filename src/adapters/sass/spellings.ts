import fs from 'node:fs';
import type { PantryHome } from '../../declarations/manifest';
import { contains, isFile, realPath } from '../../io/disk';
import { recall, recallRealPath } from '../../io/memo';
import type { Settings } from '../../resolution/config';
import { placesFor } from '../../resolution/find-package';
import type { Hit } from '../requests';

/**
 * Sass tells modules apart by URL and follows no links, so a linked pantry must be spelt one way
 * in a compilation. That is its real path, unless Sass goes through the link without asking roux.
 */
export class Spellings {
  readonly #byRealFolder = new Map<string, string>();

  /** How to spell a file of the package `name`. */
  of(hit: Hit, name: string, settings: Settings): string {
    const file = recallRealPath(settings.memo, hit.file);
    const real = recall(settings.memo, realPath, hit.home.folder);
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

export function isLinked(name: string, { folder }: PantryHome, settings: Settings): boolean {
  const real = recall(settings.memo, realPath, folder);
  return wayTo(real, name, settings) !== real;
}

/** The path by which Sass's own importers would reach a package from the importer. */
function wayTo(real: string, name: string, settings: Settings): string {
  for (const { folder } of placesFor(name, { ...settings, keepsLinks: true })) {
    if (recall(settings.memo, realPath, folder) === real) return folder;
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
