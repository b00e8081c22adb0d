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

export function isConditions(target: unknown): target is Conditions {
  return isObject(target) && !Array.isArray(target);
}

/** A package's files, in the terms of its map: paths that start with `./`. */
export class Layout {
  /** The pantry root, with a last `/`. */
  readonly root: string;
  readonly entryPointNames: EntryPointNames;

  constructor(readonly home: PantryHome) {
    const root = path.resolve(pantryRootOf(home.folder, home.manifest));
    this.root = ['.', ...segmentsBetween(path.resolve(home.folder), root), ''].join('/');
    this.entryPointNames = entryPointNamesOf(home);
  }

  kindOf(target: string): 'file' | 'folder' | undefined {
    const stats = stat(path.join(this.home.folder, target.replace(/\/\*$/, '')));
    return stats && (stats.isDirectory() ? 'folder' : 'file');
  }

  readonly isFile = (target: string): boolean => this.kindOf(target) === 'file';

  /** The folder of an ingredient, with a last `/`. */
  folderOf(name: string): string {
    return `${this.root}${name}/`;
  }

  /** The key that names a file by its path from the pantry root. */
  keyOf(target: string): string {
    return `./${target.slice(this.root.length)}`;
  }

  /** Whether a target lies where an entry point of the ingredient `name` would. */
  isDirectlyIn(name: string, target: string): boolean {
    return `${path.posix.dirname(target)}/` === this.folderOf(name);
  }
}
