// Lays a commit out in a temporary folder, with what a build needs and Git does not have.

import fs from 'node:fs';
import path from 'node:path';
import partition from 'lodash/partition';
import { isVisible } from '../../assets/public-files';
import { isSearched } from '../../core/discovery/folders';
import { CATALOG_RECORD } from '../../core/model/entry-points';
import {
  ancestorsOf,
  childPath,
  contains,
  entriesIn,
  isFile,
  isFolder,
  lstat,
  realPath,
  segmentsBetween,
} from '../../fs/disk';
import type { Revision } from './revision';

const NODE_MODULES = 'node_modules';

export class Checkout {
  /** The ignored files and the submodules that come from the working tree, dependencies aside. */
  readonly borrowed: string[] = [];

  private constructor(
    private readonly root: string,
    private readonly base: string,
    private readonly packageFolder: string,
  ) {}

  static async of(revision: Revision, packageFolder: string, base: string): Promise<Checkout> {
    const { root, ignored } = revision;
    const checkout = new Checkout(root, base, realPath(packageFolder));
    fs.mkdirSync(checkout.pathOf(root), { recursive: true });
    const submodules = await revision.checkOut(checkout.pathOf(root));
    for (const folder of submodules) fs.rmdirSync(checkout.pathOf(folder));
    const above = [...ancestorsOf(root)].slice(1).map((each) => childPath(each, NODE_MODULES));
    // Dependencies come last, since a link to a workspace needs its folder to be there.
    const [dependencies, others] = partition([...ignored, ...submodules, ...above], isNodeModules);
    for (const each of others) checkout.#borrow(each);
    for (const each of dependencies) checkout.#linkPackages(each);
    return checkout;
  }

  /** The checkout repeats the working tree's whole path, so every folder keeps its name and its parents. */
  pathOf(file: string): string {
    return path.join(this.base, file.slice(path.parse(file).root.length));
  }

  /** The commit's version of a path in the repository, if it has one. Otherwise the path itself. */
  versionOf(file: string): string {
    const real = realPath(file);
    return contains(this.root, real) && lstat(this.pathOf(real)) ? this.pathOf(real) : file;
  }

  #borrow(source: string): void {
    if (!this.#isFree(source)) return;
    const isSource = mayBeSource(source);
    if (isSource) this.borrowed.push(source);
    // A preview does not publish a file through a link that leaves its package.
    if (isSource && contains(this.packageFolder, source)) this.#copy(source);
    else this.#link(source, source);
  }

  #copy(source: string): void {
    const stats = lstat(source);
    if (isNodeModules(source)) this.#linkPackages(source);
    else if (stats?.isSymbolicLink()) this.#link(source, this.versionOf(realPath(source)));
    else if (stats?.isFile()) this.#link(source, source, { copies: true });
    else if (stats?.isDirectory())
      for (const { name } of entriesIn(source)) this.#copy(childPath(source, name));
  }

  /** One link for each package, so that a workspace's can point to the commit's version of it. */
  #linkPackages(folder: string): void {
    for (const { name } of entriesIn(folder).filter((entry) => isVisible(entry.name))) {
      const source = childPath(folder, name);
      const real = realPath(source);
      const isInstalled = segmentsBetween(this.root, real).includes(NODE_MODULES);
      if (name.startsWith('@')) this.#linkPackages(source);
      else this.#link(source, isInstalled ? real : this.versionOf(real));
    }
  }

  #link(source: string, target: string, { copies = false } = {}): void {
    if (!this.#isFree(source)) return;
    const link = this.pathOf(source);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    // Without special rights, Windows links only folders.
    if (isFolder(target)) fs.symlinkSync(target, link, 'junction');
    else if (!isFile(target)) return;
    else if (copies || process.platform === 'win32') fs.copyFileSync(target, link);
    else fs.symlinkSync(target, link);
  }

  /** The commit's own file wins, and nothing is written through a link, which may leave the checkout. */
  #isFree(source: string): boolean {
    const nearest = [...ancestorsOf(this.pathOf(source))].find((each) => lstat(each))!;
    return nearest !== this.pathOf(source) && realPath(nearest) === nearest && isFolder(nearest);
  }
}

function isNodeModules(file: string): boolean {
  return path.basename(file) === NODE_MODULES;
}

/** Whether an ignored path may be part of a pantry: not its dependencies, a dotfile, a catalog or a report. */
export function mayBeSource(file: string): boolean {
  const isOutput = isFile(childPath(file, CATALOG_RECORD));
  return isSearched(path.basename(file)) && !isOutput;
}
