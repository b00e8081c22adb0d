import path from 'node:path';
import { pantryRootOf, readManifest } from '../../core/declarations/manifest';
import { initialize } from '../../core/discovery/initialize';
import { formatError } from '../../core/model/roux-error';
import { isFile, isFolder, realPath } from '../../fs/disk';
import { resolveOptions, type ResolvedOptions } from '../../preview/render/options';
import type { Checkout } from '../git/checkout';
import { Site } from '../site';

/** The pantry as it is in a checkout, with the working tree's options. `undefined` if it is not there. */
export async function openCommitSite(
  checkout: Checkout,
  ref: string,
  options: ResolvedOptions,
): Promise<Site | undefined> {
  const folder = checkout.pathOf(realPath(options.folder));
  try {
    if (!isFolder(pantryRootOf(folder))) return undefined;
    const declared = readManifest(folder)?.name;
    const name = typeof declared === 'string' ? declared : options.name;
    const cwd = checkout.versionOf(options.cwd);
    // A helpers module that the commit does not have comes from the working tree.
    const helpers = options.helpers.map((each) => {
      const file = typeof each === 'string' && path.resolve(options.cwd, each);
      return file && isFile(file) ? checkout.versionOf(file) : each;
    });
    const resolved = resolveOptions({
      name,
      path: folder,
      helpers,
      timeLimit: options.timeLimit,
      pantrySearchPaths: options.settings.searchPaths.map((each) =>
        path.join(checkout.versionOf(path.dirname(each)), path.basename(each)),
      ),
    });
    return new Site(await initialize({ name, path: folder }), { ...resolved, cwd, childCwd: cwd });
  } catch (cause) {
    const message = formatError(cause).replaceAll(folder, options.folder);
    throw new Error(`The pantry at ${ref} cannot be read: ${message}`, { cause });
  }
}
