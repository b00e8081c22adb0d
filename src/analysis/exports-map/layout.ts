import path from 'node:path';
import type { EntryPointNames } from '../../core/declarations/declarations';
import { pantryRootOf, type PackageRoot } from '../../core/declarations/manifest';
import { entryPointNamesOf } from '../../core/discovery/location';
import { segmentsBetween, stat } from '../../fs/disk';

/** A package's files, in the terms of its map: paths that start with `./`. */
export class Layout {
  /** The pantry root, with a last `/`. */
  readonly root: string;
  readonly entryPointNames: EntryPointNames;

  constructor(readonly home: PackageRoot) {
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
