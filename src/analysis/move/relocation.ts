import path from 'node:path';
import { isRelative } from '../graph/candidates';
import { contains, nearestFolderWith, segmentsBetween } from '../../fs/disk';
import { MARKER } from '../../core/model/entry-points';
import { pathAfter } from '../../fs/transaction/change';

/** What a move does to paths and to names. Every path is real. */
export class Relocation {
  readonly from: string;
  readonly to: string;

  /**
   * @param folder The pantry's package.
   * @param name The way from the pantry's `root` to the ingredient or the group.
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

  /** Whether the folder stays in its group, so that each `../` in it leads where it did. */
  get keepsGroup(): boolean {
    return path.dirname(this.from) === path.dirname(this.to);
  }

  moves(file: string | undefined): boolean {
    return file !== undefined && contains(this.from, file);
  }

  place(file: string): string {
    return pathAfter(this, file);
  }

  /** Whether a path looks like the moved folder's copy in a build's output, such as `dist/b/x.js`. */
  mayBeBuildOutput(file: string): boolean {
    if (!contains(this.folder, file) || this.moves(file) || contains(this.to, file)) return false;
    const [, ...below] = segmentsBetween(this.folder, file);
    const isNamed = `/${below.join('/').replace(/\.[^/]*$/, '')}/`.includes(`/${this.name}/`);
    // A source that only has the same name, such as `forms/b/x.js`, lies in an ingredient.
    return isNamed && !nearestFolderWith(MARKER, file);
  }

  /** The request with the new ingredient path, if it starts with the old one. */
  renamed(request: string): string {
    const old = `${this.pantryName}/${this.name}`;
    if (!startsWithSegments(request, old)) return request;
    return `${this.pantryName}/${this.newName}${request.slice(old.length)}`;
  }

  /** The same for what follows the package's name, which may also be the way to a file. */
  subpathAfter(subpath: string): string {
    const { pantryName, folder } = this;
    const renamed = this.renamed(`${pantryName}/${subpath}`).slice(pantryName.length + 1);
    return renamed === subpath ? this.wayAfter(folder, subpath) : renamed;
  }

  /** The relative path that takes the place of `way`, which is meant from the folder `start`. */
  wayAfter(start: string, way: string, end = this.place(path.resolve(start, way))): string {
    const newStart = this.place(start);
    if (path.resolve(newStart, way) === end) return way;
    // A last name stays written out: `../b` may mean `b.js`, and `..` never does.
    const segments = /(^|\/)\.{1,2}\/?$/.test(way)
      ? segmentsBetween(newStart, end)
      : [...segmentsBetween(newStart, path.dirname(end)), path.basename(end)];
    const needsDot = segments[0] !== '..' && (isRelative(way) || segments.length === 0);
    return [...(needsDot ? ['.'] : []), ...segments, ...(way.endsWith('/') ? [''] : [])].join('/');
  }
}

export function startsWithSegments(way: string, start: string): boolean {
  return `${way}/`.startsWith(`${start}/`);
}
