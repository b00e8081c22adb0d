// Which files `npm pack` leaves out of a package.

import path from 'node:path';
import { readManifest, type PackageRoot } from '../../core/declarations/manifest';
import { contains, entriesIn, isFile, segmentsBetween, upwardFrom } from '../../fs/disk';
import { memoized, type Memo } from '../../fs/memo';
import { readText } from '../../fs/text';

const IGNORE_FILES = ['.npmignore', '.gitignore'];

/** On first use: a pantry with no ignore file and no workspace has no pattern to match. */
function loadMinimatch(): typeof import('minimatch') {
  return require('minimatch') as typeof import('minimatch');
}

/** @param wanted Files and folders, by `/`-separated path from the package's folder. */
export async function findUnpublished(
  home: PackageRoot,
  wanted: readonly string[],
  memo: Memo,
): Promise<Set<string>> {
  const workspaceRoot = workspaceRootOf(home.folder);
  if (!mayLeaveOut(home, wanted, workspaceRoot, memo)) return new Set();

  const packlist = require('npm-packlist') as (tree: object, options: object) => Promise<string[]>;
  const { files, main, browser, bin } = home.manifest;
  // Of the tree that npm passes, these are the fields that bear on a package's own files.
  const manifest = { files, main, browser, bin: typeof bin === 'string' ? { bin } : bin };
  const packed = await packlist(
    { path: home.folder, package: manifest, isProjectRoot: true },
    { prefix: workspaceRoot, workspaces: [home.folder] },
  );
  const present = withFolders(packed.map((file) => path.posix.normalize(file)));
  return new Set(wanted.filter((each) => !present.has(each)));
}

/** npm's walk takes twice as long as all the other rules, so it runs only where it may matter. */
function mayLeaveOut(
  { folder, manifest: { files } }: PackageRoot,
  wanted: readonly string[],
  workspaceRoot: string | undefined,
  memo: Memo,
): boolean {
  if (files !== undefined && !includesAll(files, wanted)) return true;

  const paths = withFolders(wanted);
  const ignoreFiles = [...upwardFrom(path.dirname(folder))]
    .filter((each) => workspaceRoot && contains(workspaceRoot, each))
    .flatMap((each) => IGNORE_FILES.map((name) => path.join(each, name)));
  for (const parent of new Set([...paths].map((each) => path.posix.dirname(each)))) {
    for (const entry of memoized(memo, entriesIn, path.join(folder, parent))) {
      if (entry.isSymbolicLink() && paths.has(path.posix.join(parent, entry.name))) return true;
      if (IGNORE_FILES.includes(entry.name))
        ignoreFiles.push(path.join(folder, parent, entry.name));
    }
  }
  const names = [...new Set([...paths].map((each) => path.posix.basename(each)))];
  return ignoreFiles.filter(isFile).some((file) => mayIgnore(readText(file), names));
}

/** Whether `files` names each path or a folder above it, and has no negated pattern. */
function includesAll(files: unknown, wanted: readonly string[]): boolean {
  if (!Array.isArray(files) || files.some((each) => !/^[^!]/.test(String(each)))) return false;
  const listed = new Set(files.map((each) => String(each).replace(/^\.?\/|\/$/g, '')));
  return wanted.every((file) => [...withFolders([file])].some((each) => listed.has(each)));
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

/** A broken manifest further up is no problem of the pantry's. */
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
