// Reads `package.json` files ("manifests"), and maps between packages and pantry roots.

import fs from 'node:fs';
import path from 'node:path';
import { ancestorsOf, childPath, realPath, stampOf, stat } from '../../fs/disk';
import { memoized, type Memo } from '../../fs/memo';
import { decodeText } from '../../fs/text';
import { isObject } from '../model/arguments';
import { InvalidPantryError } from '../model/errors';

export const MANIFEST = 'package.json';

export type Manifest = Readonly<Record<string, unknown>>;

/** A package's root folder and its parsed `package.json`. */
export interface PackageRoot {
  folder: string;
  manifest: Manifest;
}

interface Package extends PackageRoot {
  name: string;
}

/** A large `exports` map is slow to read and to parse. One with a `stamp` is not read again until that changes. */
const largeManifests = new Map<string, { bytes: Buffer; manifest: Manifest; stamp?: string }>();
const LARGE_MANIFEST_BYTES = 8192;

/**
 * The parsed `package.json` in `folder`, if there is one.
 *
 * @throws {InvalidPantryError} If it is not valid JSON.
 */
export function readManifest(folder: string): Manifest | undefined {
  const file = childPath(folder, MANIFEST);
  const stats = stat(file);
  if (!stats?.isFile()) return undefined;
  if (stats.size < LARGE_MANIFEST_BYTES) return parseManifest(fs.readFileSync(file), file);
  const known = largeManifests.get(file);
  if (known?.stamp === stampOf(stats)) return known.manifest;

  // A second edit within one clock tick keeps the timestamp, so a file that is newer than that is
  // compared by its bytes. Whole seconds suggest a file system whose clock is coarse.
  const tick = stats.ctimeMs % 1000 === 0 ? 2000 : 50;
  const stamp = Date.now() - stats.ctimeMs > tick ? stampOf(stats) : undefined;
  const bytes = fs.readFileSync(file);
  const manifest = known?.bytes.equals(bytes) ? known.manifest : parseManifest(bytes, file);
  largeManifests.set(file, { bytes, manifest, stamp });
  return manifest;
}

/** @internal Left out of the type declarations, since users may not have types for `Buffer`. */
export function parseManifest(bytes: Buffer, file: string): Manifest {
  try {
    const manifest: unknown = JSON.parse(decodeText(bytes));
    return isObject(manifest) ? manifest : {};
  } catch (error) {
    throw new InvalidPantryError(file, error as Error);
  }
}

/** The folder that ingredient names are relative to (spec.md#pantry-root). */
export function pantryRootOf(folder: string, manifest = readManifest(folder)): string {
  const pantryRoot = isObject(manifest?.roux) ? manifest.roux.pantryRoot : undefined;
  return typeof pantryRoot === 'string' ? path.join(folder, ...pantryRoot.split(/[\\/]/)) : folder;
}

/** The nearest package at or above `start`. A `package.json` with no name does not count. */
export function enclosingPackage(start: string, memo?: Memo): Package | undefined {
  for (const folder of ancestorsOf(start)) {
    if (path.basename(folder) === 'node_modules') break;
    const manifest = memoized(memo, readManifest, folder);
    if (typeof manifest?.name === 'string') return { name: manifest.name, folder, manifest };
  }
  return undefined;
}

/** The inverse of `pantryRootOf`. A package that does not declare `root` does not count. */
export function packageOfRoot(root: string, memo?: Memo): PackageRoot | undefined {
  for (const folder of ancestorsOf(root)) {
    const manifest = memoized(memo, readManifest, folder);
    if (manifest && pantryRootOf(folder, manifest) === root && (folder !== root || manifest.name)) {
      return { folder, manifest };
    }
    if (manifest?.name) break;
  }
  const manifest = memoized(memo, readManifest, root);
  return manifest && { folder: root, manifest };
}

/** The real path of the package for a pantry root, or of the root itself if it has no package. */
export function packageFolderOf(root: string): string {
  return realPath(packageOfRoot(root)?.folder ?? root);
}

/** The names of all the dependencies, of every kind. */
export function declaredPackages(manifest: Manifest): string[] {
  const { dependencies, peerDependencies, optionalDependencies, devDependencies } = manifest;
  const fields = [dependencies, peerDependencies, optionalDependencies, devDependencies];
  return fields.filter(isObject).flatMap(Object.keys);
}
