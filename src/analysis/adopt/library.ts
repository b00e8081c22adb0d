// The package that `roux adopt` looks at, and what it has decided so far.

import path from 'node:path';
import get from 'lodash/get';
import memoize from 'lodash/memoize';
import once from 'lodash/once';
import set from 'lodash/set';
import { declarationsOf } from '../../core/declarations/declarations';
import { declaredPackages, type PackageRoot } from '../../core/declarations/manifest';
import { isSearched } from '../../core/discovery/folders';
import { compareStrings } from '../../core/model/collections';
import { CATALOG_RECORD } from '../../core/model/entry-points';
import { ancestorsOf, childPath, ifExists, isFolder, lstat, segmentsBetween } from '../../fs/disk';
import { Memo } from '../../fs/memo';
import { readText } from '../../fs/text';
import type { Rename, Rewrite } from '../../fs/transaction/change';
import { StaticModules } from '../../languages/javascript/evaluate';
import { readSource, unlessUnreadable } from '../../languages/read-source';
import { withLineFeeds, type Position } from '../../languages/reference';
import { FileFinder } from '../../languages/resolver';

export const GUIDE = 'node_modules/roux/docs/from-a-library.md';

/** Something that was not carried over, or that the user should know. */
export interface Note {
  text: string;
  /** What to add to `package.json` or to a module. */
  lines?: string[];
  /** Where it applies. The paths are those from before the change. */
  locations: NoteLocation[];
}

export interface NoteLocation extends Partial<Position> {
  file: string;
}

export interface ComponentFolder {
  folder: string;
  /** The `/`-separated paths of its files. */
  files: string[];
}

/** What `adoptFolders` or `adoptFractal` has found. */
export interface LibrarySummary {
  root: string;
  componentCount: number;
  /** The ids of the template languages. */
  languages: string[];
  isFractal: boolean;
  /** Whether a note already says how to add the library's helpers. */
  hasHelperAdvice?: boolean;
}

export class Library implements PackageRoot {
  readonly finder = FileFinder.for(new Memo());
  readonly modules: StaticModules;
  /** The names of the files in each folder, parents first. `node_modules`, dotfiles and built catalogs are left out. */
  readonly folders = new Map<string, string[]>();
  readonly dependencies: string[];

  readonly declarations: Record<string, unknown> = {};
  readonly rewrites: Rewrite[] = [];
  readonly fileMoves: Rename[] = [];
  readonly notes = new Map<string, Note>();
  readonly #subfolders = new Map<string, string[]>();

  /** @param folder A real path. */
  constructor(
    readonly folder: string,
    readonly manifest: PackageRoot['manifest'],
    readonly name: string,
  ) {
    this.modules = new StaticModules(folder);
    this.dependencies = declaredPackages(manifest);
    const queue = [folder];
    for (const each of queue) {
      const entries = this.finder.listings
        .entriesIn(each)
        .sort((a, b) => compareStrings(a.name, b.name));
      if (entries.some(({ name }) => name === CATALOG_RECORD)) continue;
      const visible = entries.filter(({ name }) => isSearched(name));
      const subfolders = visible.filter((it) => it.isDirectory()).map(({ name }) => name);
      this.folders.set(
        each,
        visible.filter((it) => !it.isDirectory()).map(({ name }) => name),
      );
      this.#subfolders.set(each, subfolders);
      queue.push(...subfolders.map((name) => childPath(each, name)));
    }
  }

  /** The absolute paths of the files that are directly in the folders which pass `test`. */
  filesInFolders(test: (folder: string, names: string[]) => boolean = () => true): string[] {
    return [...this.folders].flatMap(([folder, names]) =>
      test(folder, names) ? names.map((name) => childPath(folder, name)) : [],
    );
  }

  /** The `/`-separated paths of the files in a folder, at any depth. */
  filesBelow(folder: string): string[] {
    return (this.folders.get(folder) ?? []).concat(
      (this.#subfolders.get(folder) ?? []).flatMap((name) =>
        this.filesBelow(childPath(folder, name)).map((file) => `${name}/${file}`),
      ),
    );
  }

  /** A file that cannot be read counts as empty. `check` reports it, if the pantry uses it. */
  readonly textOf = memoize((file: string): string =>
    withLineFeeds(unlessUnreadable(() => readSource(file)) ?? ''),
  );

  /** Whether `.gitignore` names a top-level folder, as it does a build's output. */
  isIgnored(name: string): boolean {
    return this.#ignoredNames().includes(name);
  }

  readonly #ignoredNames = once(() => {
    const lines = ifExists(readText, childPath(this.folder, '.gitignore'))?.split(/\s+/) ?? [];
    return lines.map((line) => line.replace(/^\/|\/\**$/g, ''));
  });

  readonly installedFolderOf = memoize((name: string): string | undefined =>
    [...ancestorsOf(this.folder)]
      .map((each) => path.join(each, 'node_modules', name))
      .find(isFolder),
  );

  /** Whether a package is a listed dependency, or is installed. */
  hasPackage(name: string): boolean {
    return this.dependencies.includes(name) || (name !== '' && !!this.installedFolderOf(name));
  }

  /** A path as a declaration has it. */
  relative(target: string): string {
    return segmentsBetween(this.folder, target).join('/') || '.';
  }

  /** What the package already has at a property path below `roux`. */
  declared(...keys: string[]): unknown {
    return get(declarationsOf(this), keys);
  }

  /** It is written only if the package has no value there. */
  declare(keys: string[], value: unknown): void {
    set(this.declarations, keys, value);
  }

  /** Does nothing if the file exists. On macOS and Windows, a name in another case is the same file. */
  create(file: string, text: string): void {
    const [folder, name] = [path.dirname(file), path.basename(file)];
    const entries = this.folders.has(folder) ? this.finder.listings.entriesIn(folder) : [];
    if (entries.some((entry) => entry.name === name)) return;
    const other = entries.find((entry) => entry.name.toLowerCase() === name.toLowerCase());
    if (!other) {
      if (!lstat(file)) this.rewrites.push({ file, after: Buffer.from(text) });
      return;
    }
    this.note(
      `${name} is not created beside a file whose name differs only in case, and roux does not read that file. Rename it.`,
      { file: childPath(folder, other.name) },
    );
  }

  /** Notes with the same text are joined. */
  note(text: string, location?: NoteLocation, lines?: string[]): void {
    if (!this.notes.has(text)) this.notes.set(text, { text, lines, locations: [] });
    if (location) this.notes.get(text)!.locations.push(location);
  }
}
