import { packageOfRoot, type PackageRoot } from '../../core/declarations/manifest';
import { Memo, memoizedRealPath } from '../../fs/memo';
import type { Task } from '../../async/task';
import type { Language } from '../../core/model/languages';
import type { Pantry } from '../../core/model/pantry';
import { withPantry, type Settings } from '../../core/resolution/config';
import { scanFile } from '../../languages/scan-file';
import { FileFinder } from './file-finder';
import type { SourceFile } from './link';
import { Linker } from './linker';
import { Members, type IngredientNode } from './nodes';
import { languageOf, linkScan } from './source-files';
import { StartingPoints } from './starting-points';

/** Gives what `read` makes of a file. A caller that knows when files change may keep it till then. */
export type Keep = <T>(kind: string, file: string, read: () => T) => T;

/** The files of a pantry and of all that it reaches, each read and linked once. */
export class Sources {
  readonly memo = new Memo();
  readonly startingPoints: StartingPoints;
  readonly packageRoot: PackageRoot | undefined;
  readonly members: Members;
  readonly linker: Linker;
  readonly #byFile = new Map<string, SourceFile>();
  readonly #previewTemplate: string | undefined;

  constructor(
    readonly pantry: Pantry,
    given: Settings,
    readonly keep: Keep = (_kind, _file, read) => read(),
  ) {
    const { memo } = this;
    const settings = withPantry({ ...given, memo }, pantry);
    this.packageRoot = packageOfRoot(pantry.path, memo);
    const finder = new FileFinder(memo);
    this.startingPoints = new StartingPoints(finder.listings);
    this.members = new Members(pantry, finder.listings, settings);
    this.linker = new Linker(pantry, this.members, finder, settings);
    const template = this.startingPoints
      .declaredIn(this.packageRoot)
      .find(({ key }) => key === 'preview.template');
    this.#previewTemplate = template && memoizedRealPath(memo, template.file);
  }

  /** The file at a real path, if it has been read. */
  known(file: string): SourceFile | undefined {
    return this.#byFile.get(file);
  }

  /** For a file that says something else now. Where names lead is taken to be as it was. */
  forget(file: string): void {
    this.#byFile.delete(file);
  }

  /** @param file A real path. */
  *read(
    file: string,
    reachedAs: Language | undefined,
    owner: IngredientNode | undefined,
  ): Task<SourceFile> {
    const language = languageOf(file, reachedAs);
    const source = yield* linkScan(
      this.keep(`scan as ${language}`, file, () => scanFile(file, language)),
      { file, language, owner },
      this.linker,
      file === this.#previewTemplate,
    );
    this.#byFile.set(file, source);
    return source;
  }
}
