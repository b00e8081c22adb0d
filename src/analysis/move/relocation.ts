import path from 'node:path';
import once from 'lodash/once';
import { packageFolderOf } from '../../core/declarations/manifest';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import type { Pantry } from '../../core/model/pantry';
import { contains, nearestFolderWith, realPath, segmentsBetween } from '../../fs/disk';
import { pathAfter } from '../../fs/transaction/change';
import { isRelative } from '../../languages/specifier';
import { packageFilesIn } from './package-files';

/** What a move does to paths and to names. Every path is real. */
export class Relocation {
  /** The folder of the pantry's package. */
  readonly folder: string;
  readonly root: string;
  readonly from: string;
  readonly to: string;
  /** The ingredient path before the move. */
  readonly oldPath: string;
  readonly packageFiles = once(() => packageFilesIn(this.folder));
  readonly movedFiles = once(() => {
    const { files, links } = this.packageFiles();
    return [...files, ...links].filter((file) => this.moves(file));
  });

  /** @param name The ingredient or the group, relative to the pantry's root. */
  constructor(
    readonly pantry: Pantry,
    readonly name: string,
    readonly newName: string,
  ) {
    this.folder = packageFolderOf(pantry.path);
    this.root = realPath(pantry.path);
    this.from = path.join(this.root, name);
    this.to = path.join(this.root, newName);
    this.oldPath = `${pantry.name}/${name}`;
  }

  /** Whether the folder stays in its group, so that each `../` in it keeps its meaning. */
  get keepsGroup(): boolean {
    return path.dirname(this.from) === path.dirname(this.to);
  }

  moves(file: string | undefined): boolean {
    return file !== undefined && contains(this.from, file);
  }

  pathAfter(file: string): string {
    return pathAfter(this, file);
  }

  /** Whether a path looks like the moved folder's copy in a build's output, such as `dist/b/x.js`. */
  mayBeBuildOutput(file: string): boolean {
    if (!contains(this.folder, file) || this.moves(file) || contains(this.to, file)) return false;
    const [, ...below] = segmentsBetween(this.folder, file);
    const isNamed = `/${below.join('/').replace(/\.[^/]*$/, '')}/`.includes(`/${this.name}/`);
    // A source that only has the same name, such as `forms/b/x.js`, is in an ingredient.
    return isNamed && !nearestFolderWith(INGREDIENT_FILE, file);
  }

  /** The specifier with the new ingredient path, if it starts with the old one. */
  renamed(specifier: string): string {
    if (!startsWithSegments(specifier, this.oldPath)) return specifier;
    return `${this.pantry.name}/${this.newName}${specifier.slice(this.oldPath.length)}`;
  }

  /** The same for what follows the package's name, which may also be a file's path. */
  subpathAfter(subpath: string): string {
    const { pantry, folder } = this;
    const renamed = this.renamed(`${pantry.name}/${subpath}`).slice(pantry.name.length + 1);
    return renamed === subpath ? this.relativeAfter(folder, subpath) : renamed;
  }

  /** The new form of `written`, which is a path relative to the folder `start`. */
  relativeAfter(
    start: string,
    written: string,
    end = this.pathAfter(path.resolve(start, written)),
  ): string {
    const newStart = this.pathAfter(start);
    if (path.resolve(newStart, written) === end) return written;
    // The last segment stays explicit: `../b` may mean `b.js`, and `..` never does.
    const segments = /(^|\/)\.{1,2}\/?$/.test(written)
      ? segmentsBetween(newStart, end)
      : [...segmentsBetween(newStart, path.dirname(end)), path.basename(end)];
    const needsDot = segments[0] !== '..' && (isRelative(written) || segments.length === 0);
    return (
      (needsDot ? ['.', ...segments] : segments).join('/') + (written.endsWith('/') ? '/' : '')
    );
  }
}

export function startsWithSegments(written: string, start: string): boolean {
  return `${written}/`.startsWith(`${start}/`);
}
