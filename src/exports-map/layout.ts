import path from 'node:path';
import type { EntryPointNames } from '../declarations/declarations';
import { pantryRootOf, type PantryHome } from '../declarations/manifest';
import { entryPointNamesOf } from '../discovery/place';
import { segmentsBetween, stat } from '../io/disk';
import { isObject } from '../model/arguments';

/** What a key or a condition leads to: a path, conditions, fallbacks, or `null` for "closed". */
export type ExportTarget = string | null | ExportTarget[] | { [condition: string]: ExportTarget };

export type Conditions = Record<string, ExportTarget>;

/** A package's `exports`, by subpath. */
export type ExportsMap = Record<string, ExportTarget>;

/** Says what is at an absolute path. A caller that has only planned its files answers for them. */
export type KindOf = (file: string) => 'file' | 'folder' | undefined;

export function kindOnDisk(file: string): ReturnType<KindOf> {
  const stats = stat(file);
  return stats && (stats.isDirectory() ? 'folder' : 'file');
}

export function isConditions(target: unknown): target is Conditions {
  return isObject(target) && !Array.isArray(target);
}

/** A package's files, in the terms of its map: paths that start with `./`. */
export class Layout {
  /** The pantry root, with a last `/`. */
  readonly root: string;
  readonly entryPointNames: EntryPointNames;

  constructor(
    readonly home: PantryHome,
    private readonly kindOfFile: KindOf,
  ) {
    const root = path.resolve(pantryRootOf(home.folder, home.manifest));
    this.root = ['.', ...segmentsBetween(path.resolve(home.folder), root), ''].join('/');
    this.entryPointNames = entryPointNamesOf(home);
  }

  kindOf(target: string): ReturnType<KindOf> {
    return this.kindOfFile(path.join(this.home.folder, target.replace(/\/\*$/, '')));
  }

  /** The folder of an ingredient, with a last `/`. */
  folderOf(name: string): string {
    return `${this.root}${name}/`;
  }

  isInside(name: string, target: unknown): target is string {
    return typeof target === 'string' && target.startsWith(this.folderOf(name));
  }
}
