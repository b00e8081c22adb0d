// Which files `npm pack` leaves out of a package.

import path from 'node:path';
import { readManifest, type PackageRoot } from '../../core/declarations/manifest';
import { contains, isFile, segmentsBetween, upwardFrom } from '../../fs/disk';
import type { Listings } from '../../fs/listings';
import { readText } from '../../fs/text';

const IGNORE_FILES = ['.npmignore', '.gitignore'];

/** Loaded on first use: a pantry with no ignore file and no workspace has no pattern to match. */
function loadMinimatch(): typeof import('minimatch') {
  return require('minimatch') as typeof import('minimatch');
}

/** @param needed Files and folders, by `/`-separated path from the package's folder. */
export async function findUnpublished(
  packageRoot: PackageRoot,
  needed: readonly string[],
  listings: Listings,
): Promise<Set<string>> {
  const workspaceRoot = workspaceRootOf(packageRoot.folder);
  if (!mayLeaveOut(packageRoot, needed, workspaceRoot, listings)) return new Set();

  const packlist = require('npm-packlist') as (tree: object, options: object) => Promise<string[]>;
  const { files, main, browser, bin } = packageRoot.manifest;
  // Of the tree that npm passes, these are the fields that affect a package's own files.
  const manifest = { files, main, browser, bin: typeof bin === 'string' ? { bin } : bin };
  const packed = await packlist(
    { path: packageRoot.folder, package: manifest, isProjectRoot: true },
    { prefix: workspaceRoot, workspaces: [packageRoot.folder] },
  );
  const present = withFolders(packed.map((file) => path.posix.normalize(file)));
  return new Set(needed.filter((each) => !present.has(each)));
}

/** npm's walk takes twice as long as all the other rules, so it runs only where it may matter. */
function mayLeaveOut(
  { folder, manifest: { files } }: PackageRoot,
  needed: readonly string[],
  workspaceRoot: string | undefined,
  listings: Listings,
): boolean {
  if (files !== undefined && !includesAll(files, needed)) return true;

  const paths = withFolders(needed);
  const ignoreFiles = [...upwardFrom(path.dirname(folder))]
    .filter((each) => workspaceRoot && contains(workspaceRoot, each))
    .flatMap((each) => IGNORE_FILES.map((name) => path.join(each, name)));
  for (const parent of new Set([...paths].map((each) => path.posix.dirname(each)))) {
    for (const entry of listings.entriesIn(path.join(folder, parent))) {
      if (entry.isSymbolicLink() && paths.has(path.posix.join(parent, entry.name))) return true;
      if (IGNORE_FILES.includes(entry.name))
        ignoreFiles.push(path.join(folder, parent, entry.name));
    }
  }
  const names = [...new Set([...paths].map((each) => path.posix.basename(each)))];
  return ignoreFiles.filter(isFile).some((file) => mayIgnore(readText(file), names));
}

/** Whether `files` names each path or a folder above it, and has no negated pattern. */
function includesAll(files: unknown, needed: readonly string[]): boolean {
  if (!Array.isArray(files) || files.some((each) => !/^[^!]/.test(String(each)))) return false;
  const listed = new Set(files.map((each) => String(each).replace(/^\.?\/|\/$/g, '')));
  return needed.every((file) => [...withFolders([file])].some((each) => listed.has(each)));
}

/** A pattern can match a path only if each of its segments matches some name. */
function mayIgnore(patterns: string, names: readonly string[]): boolean {
  const { filter } = loadMinimatch();
  const matchesSome = (segment: string): boolean =>
    segment === '' || names.some(filter(segment, { dot: true, nocase: true }));
  return patterns
    .split(/\r?\n/)
    .map((line) => line.trim())
    .some(
      (line) => /^[^#!]/.test(line) && (line.includes('{') || line.split('/').every(matchesSome)),
    );
}

/** npm applies the ignore files of a workspace's root to its packages. */
function workspaceRootOf(folder: string): string | undefined {
  return [...upwardFrom(folder)].slice(1).find((root) => {
    const workspaces = workspacesIn(root);
    const name = segmentsBetween(root, folder).join('/');
    return (
      Array.isArray(workspaces) &&
      workspaces.some((each) =>
        loadMinimatch().minimatch(name, String(each).replace(/^\.\/|\/$/g, '')),
      )
    );
  });
}

/** A broken manifest further up is not the pantry's problem. */
function workspacesIn(folder: string): unknown {
  try {
    return readManifest(folder)?.workspaces;
  } catch {
    return undefined;
  }
}

/** The paths, and every folder that holds one. */
function withFolders(paths: readonly string[]): Set<string> {
  const all = new Set<string>();
  for (let each of paths) {
    for (; each !== '.' && !all.has(each); each = path.posix.dirname(each)) all.add(each);
  }
  return all;
}
