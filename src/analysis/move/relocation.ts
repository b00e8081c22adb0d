import path from 'node:path';
import { isRelative } from '../../languages/specifier';
import { contains, nearestFolderWith, segmentsBetween } from '../../fs/disk';
import { MARKER } from '../../core/model/entry-points';
import { pathAfter } from '../../fs/transaction/change';

/** What a move does to paths and to names. Every path is real. */
export class Relocation {
  readonly from: string;
  readonly to: string;

  /**
   * @param folder The pantry's package.
   * @param name The ingredient or the group, relative to the pantry's `root`.
   */
  constructor(
    readonly pantryName: string,
    readonly folder: string,
    readonly root: string,
    readonly name: string,
    readonly newName: string,
  ) {
    this.from = path.join(root, name);
    this.to = path.join(root, newName);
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
    return isNamed && !nearestFolderWith(MARKER, file);
  }

  /** The specifier with the new ingredient path, if it starts with the old one. */
  renamed(specifier: string): string {
    const old = `${this.pantryName}/${this.name}`;
    if (!startsWithSegments(specifier, old)) return specifier;
    return `${this.pantryName}/${this.newName}${specifier.slice(old.length)}`;
  }

  /** The same for what follows the package's name, which may also be a file's path. */
  subpathAfter(subpath: string): string {
    const { pantryName, folder } = this;
    const renamed = this.renamed(`${pantryName}/${subpath}`).slice(pantryName.length + 1);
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
    return [...(needsDot ? ['.'] : []), ...segments, ...(written.endsWith('/') ? [''] : [])].join(
      '/',
    );
  }
}

export function startsWithSegments(written: string, start: string): boolean {
  return `${written}/`.startsWith(`${start}/`);
}
