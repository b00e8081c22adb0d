import { packageOfRoot, type PantryHome } from '../declarations/manifest';
import { Memo, recallRealPath } from '../io/memo';
import type { Task } from '../io/task';
import type { Language } from '../model/languages';
import type { Pantry } from '../model/pantry';
import { withPantry, type Settings } from '../resolution/config';
import { scanFile } from '../scan/scan-file';
import { FileFinder } from './file-finder';
import type { SourceFile } from './link';
import { Linker } from './linker';
import { Members, type Member } from './members';
import { languageOf, linkScan } from './source-files';
import { StartingPoints } from './starting-points';

/** The files of a pantry and of all that it reaches, each read and linked once. */
export class Sources {
  readonly memo = new Memo();
  readonly startingPoints = new StartingPoints();
  readonly home: PantryHome | undefined;
  readonly members: Members;
  readonly linker: Linker;
  readonly #byFile = new Map<string, SourceFile>();
  readonly #previewTemplate: string | undefined;

  /** @param scan For a caller that keeps scans for longer than it keeps this. */
  constructor(
    readonly pantry: Pantry,
    given: Settings,
    private readonly scan = scanFile,
  ) {
    const { memo } = this;
    const settings = withPantry({ ...given, memo }, pantry);
    this.home = packageOfRoot(pantry.path, memo);
    this.members = new Members(pantry, settings);
    this.linker = new Linker(pantry, this.members, new FileFinder(memo), settings);
    const template = this.startingPoints
      .declaredIn(this.home)
      .find(({ key }) => key === 'preview.template');
    this.#previewTemplate = template && recallRealPath(memo, template.file);
  }

  /** The file at a real path, if it has been read. */
  known(file: string): SourceFile | undefined {
    return this.#byFile.get(file);
  }

  /** @param file A real path. */
  *read(
    file: string,
    reachedAs: Language | undefined,
    owner: Member | undefined,
  ): Task<SourceFile> {
    const language = languageOf(file, reachedAs);
    const source = yield* linkScan(
      this.scan(file, language),
      { file, language, owner },
      this.linker,
      file === this.#previewTemplate,
    );
    this.#byFile.set(file, source);
    return source;
  }
}
