// `roux adopt`: plans the change that makes an existing library a pantry. It runs none of the
// library's code, and writes nothing.

import path from 'node:path';
import { declarationsOf } from '../../core/declarations/declarations';
import { MANIFEST, pantryRootOf } from '../../core/declarations/manifest';
import { isRecord } from '../../core/model/arguments';
import { Pantry } from '../../core/model/pantry';
import { childPath, contains, isFolder, realPath } from '../../fs/disk';
import type { Change, Rewrite } from '../../fs/transaction/change';
import {
  readManifestFile,
  withMissingFields,
  type ManifestFile,
} from '../exports-map/manifest-file';
import { adoptFolders } from './folders';
import { adoptFractal } from './fractal/adopt';
import { findFractal } from './fractal/detect';
import { Library, type LibrarySummary, type Note } from './library';

export interface AdoptionPlan extends LibrarySummary {
  change: Change;
  notes: Note[];
  packageName: string;
  /** Whether one of the package's `dependencies` is not installed. */
  needsInstall: boolean;
}

/**
 * @param folder The real path of the package.
 * @param givenRoot The folder that holds the components, if the user has named it.
 * @throws If it cannot tell where the components are, or does not support their layout.
 */
export function planAdoption(folder: string, givenRoot?: string): AdoptionPlan {
  const manifestFile = readManifestFile(folder);
  const manifest = manifestFile?.manifest ?? {};
  const name =
    manifest.name ??
    path
      .basename(folder)
      .toLowerCase()
      .replace(/[^a-z\d._-]+/g, '-');
  const file = childPath(folder, MANIFEST);
  if (!Pantry.isValidName(name))
    throw new Error(
      `${file} needs a "name" that is valid for a new npm package, and not ${JSON.stringify(name)}.`,
    );
  if (!isRecord(manifest.roux ?? {})) throw new Error(`"roux" in ${file} has to be an object.`);

  const library = new Library(folder, manifest, name as string);
  const root = rootOf(library, givenRoot);
  const fractal = findFractal(library);
  const found = fractal ? adoptFractal(library, fractal, root) : adoptFolders(library, root);

  const { declarations: roux, rewrites, fileMoves, notes } = library;
  const fields = { name, ...(Object.keys(roux).length > 0 && { roux }) };
  const change = {
    rewrites: [...manifestRewrites(manifestFile, file, fields), ...rewrites],
    fileMoves,
  };
  const needsInstall = Object.keys(manifest.dependencies ?? {}).some(
    (each) => !library.installedFolderOf(each),
  );
  return { ...found, change, notes: [...notes.values()], packageName: library.name, needsInstall };
}

/** The root that the user or the package has named, if either has. */
function rootOf(library: Library, given: string | undefined): string | undefined {
  const { folder, manifest } = library;
  const isDeclared = typeof declarationsOf(library).pantryRoot === 'string';
  const declared = isDeclared ? path.resolve(pantryRootOf(folder, manifest)) : undefined;
  const root = given === undefined ? declared : realPath(given);
  if (root === undefined) return undefined;
  if (!isFolder(root) || !contains(folder, realPath(root)))
    throw new Error(`${root} is not a folder in the package ${folder}.`);
  if (declared && root !== declared && root !== realPath(declared))
    throw new Error(
      `${MANIFEST} already declares the pantry root ${library.relative(declared)}. Change that, or leave --root out.`,
    );
  return root;
}

function manifestRewrites(
  existing: ManifestFile | undefined,
  file: string,
  fields: object,
): Rewrite[] {
  if (!existing) return [{ file, after: Buffer.from(`${JSON.stringify(fields, null, 2)}\n`) }];
  const after = withMissingFields(existing, fields);
  return after === existing.bytes ? [] : [{ file: existing.file, before: existing.bytes, after }];
}
