import path from 'node:path';
import once from 'lodash/once';
import { packageFolderOf, packageOfRoot } from '../../core/declarations/manifest';
import { getOwn } from '../../core/model/collections';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import { isNormalized } from '../../core/model/ingredient-path';
import type { Pantry } from '../../core/model/pantry';
import { contains, nearestFolderWith, realPath, segmentsBetween } from '../../fs/disk';
import { pathAfter, type Rename } from '../../fs/transaction/change';
import { isRelative } from '../../languages/specifier';
import { packageFilesIn } from './package-files';
import { renamesOf } from './renames';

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
  /** The new folder, and the new path of each file in it. */
  readonly newPaths = once(
    () => new Set([this.to, ...this.movedFiles().map((it) => this.pathAfter(it))]),
  );
  readonly #renames = once(() => {
    const { ingredients, path: root } = this.pantry;
    // The ingredients of a group keep their folders' names.
    const ingredient = getOwn(ingredients, this.name);
    return ingredient ? renamesOf(ingredient, this.to, packageOfRoot(root)) : [];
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

  get renames(): Rename[] {
    return this.#renames();
  }

  moves(file: string | undefined): boolean {
    return file !== undefined && contains(this.from, file);
  }

  pathAfter(file: string): string {
    return pathAfter(this, file);
  }

  /**
   * As `pathAfter`, for a path that may lack an extension or Sass's `_`.
   *
   * @param file What it resolves to. By default, that is any renamed file that it could mean.
   */
  baseAfter(base: string, file?: string): string {
    const after = this.pathAfter(base);
    if (base === this.from || !this.moves(base) || base === file) return after;
    const renames = file ? [{ from: file, to: this.pathAfter(file) }] : this.renames;
    const [stem] = renames.flatMap(
      ({ from, to }) =>
        stemAfter(path.basename(base), path.basename(from), path.basename(to)) ?? [],
    );
    const isRenamed = path.basename(after) !== path.basename(base);
    return stem && !isRenamed ? path.join(path.dirname(after), stem) : after;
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
  renamed(specifier: string, file?: string): string {
    if (!startsWithSegments(specifier, this.oldPath)) return specifier;
    const rest = specifier.slice(this.oldPath.length);
    const segments = rest.split('/').slice(1);
    const newRest = isNormalized(segments)
      ? segmentsBetween(this.to, this.baseAfter(path.join(this.from, ...segments), file))
      : segments;
    return [this.pantry.name, this.newName, ...newRest].join('/');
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

/**
 * The new last segment of a specifier whose file is renamed from `before` to `after`. `button`
 * becomes `cta` if `_button.scss` becomes `_cta.scss`. A written extension is kept, since
 * `button.js` may mean `button.ts`.
 */
function stemAfter(written: string, before: string, after: string): string | undefined {
  for (const extension of ['', path.extname(written)]) {
    const stem = written.slice(0, written.length - extension.length);
    const underscore = ['', '_'].find((each) => `${before}.`.startsWith(`${each}${stem}.`));
    if (underscore === undefined) continue;
    const rest = before.slice(underscore.length + stem.length);
    if (after.endsWith(rest))
      return after.slice(underscore.length, after.length - rest.length) + extension;
  }
  return undefined;
}

export function startsWithSegments(written: string, start: string): boolean {
  return `${written}/`.startsWith(`${start}/`);
}
