import fs from 'node:fs';
import path from 'node:path';
import { childPath, isFile, realPath, upwardFrom } from '../../fs/disk';
import { memoized, type Memo } from '../../fs/memo';
import { decodeText } from '../../fs/text';
import { isObject } from '../model/arguments';
import { InvalidPantryError } from '../model/errors';

export const MANIFEST = 'package.json';

export type Manifest = Readonly<Record<string, unknown>>;

/** The package that a pantry root belongs to. */
export interface PackageRoot {
  folder: string;
  manifest: Manifest;
}

export interface Package extends PackageRoot {
  name: string;
}

const DEPENDENCY_FIELDS = [
  'dependencies',
  'peerDependencies',
  'optionalDependencies',
  'devDependencies',
];

/** An `exports` map makes a manifest slow to parse. Its bytes are still read, so none is stale. */
const longManifests = new Map<string, { bytes: Buffer; manifest: Manifest }>();
const LONG_MANIFEST_BYTES = 8192;

export function readManifest(folder: string): Manifest | undefined {
  const file = childPath(folder, MANIFEST);
  if (!isFile(file)) return undefined;
  const bytes = fs.readFileSync(file);
  if (bytes.length < LONG_MANIFEST_BYTES) return parseManifest(bytes, file);
  if (!longManifests.get(file)?.bytes.equals(bytes)) {
    longManifests.set(file, { bytes, manifest: parseManifest(bytes, file) });
  }
  return longManifests.get(file)!.manifest;
}

/** @internal Users' compilers may not know `Buffer`. */
export function parseManifest(bytes: Buffer, file: string): Manifest {
  try {
    const manifest: unknown = JSON.parse(decodeText(bytes));
    return isObject(manifest) ? manifest : {};
  } catch (error) {
    throw new InvalidPantryError(file, error as Error);
  }
}

/** The folder that ingredient names start from (spec.md#pantry-root). */
export function pantryRootOf(folder: string, manifest = readManifest(folder)): string {
  const pantryRoot = isObject(manifest?.roux) ? manifest.roux.pantryRoot : undefined;
  return typeof pantryRoot === 'string' ? path.join(folder, ...pantryRoot.split(/[\\/]/)) : folder;
}

/** The package around `start`. A nameless `package.json`, there only to set `type`, is not one. */
export function enclosingPackage(start: string, memo?: Memo): Package | undefined {
  for (const folder of upwardFrom(start)) {
    if (path.basename(folder) === 'node_modules') break;
    const manifest = memoized(memo, readManifest, folder);
    if (typeof manifest?.name === 'string') return { name: manifest.name, folder, manifest };
  }
  return undefined;
}

/** The reverse of `pantryRootOf`. A pantry that is only a folder of some package has no home. */
export function packageOfRoot(root: string, memo?: Memo): PackageRoot | undefined {
  for (const folder of upwardFrom(root)) {
    const manifest = memoized(memo, readManifest, folder);
    if (manifest && pantryRootOf(folder, manifest) === root && (folder !== root || manifest.name)) {
      return { folder, manifest };
    }
    if (manifest?.name) break;
  }
  const manifest = memoized(memo, readManifest, root);
  return manifest && { folder: root, manifest };
}

/** The real path of a pantry root's package, or of the root itself where it has none. */
export function packageFolderOf(root: string): string {
  return realPath(packageOfRoot(root)?.folder ?? root);
}

export function declaredPackages(manifest: Manifest): string[] {
  return DEPENDENCY_FIELDS.map((field) => manifest[field])
    .filter(isObject)
    .flatMap(Object.keys);
}
