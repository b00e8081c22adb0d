import { perform, runAsync, runSync, type Task } from '../io/task';
import { PantryTooLargeError } from '../model/errors';
import { enterAll, rootFolder } from './folders';
import type { ListingReader } from './listing-reader';

const MAX_FOLDERS = 250_000;

/** A walk that meets the same folders this often may be in a maze of links. */
const SUSPICIOUS_REPEATS = 1000;
const CENSUS_BATCH = 256;

/** Holds one walk to the limit on folders read. */
export class SizeLimit {
  #count = 1;
  #census: Promise<void> | undefined;

  constructor(
    private readonly root: string,
    private readonly reader: ListingReader,
  ) {}

  add(folders: number): void {
    this.#count += folders;
    if (this.#count <= MAX_FOLDERS) return;
    throw new PantryTooLargeError(this.root, `${MAX_FOLDERS.toLocaleString('en')} folders read`);
  }

  /** glob keeps an object for every group, so a maze is counted first, with nothing kept. */
  *beforeReading(): Task<void> {
    if (this.reader.repeats < SUSPICIOUS_REPEATS) return;
    yield* perform({
      async: () => (this.#census ??= Promise.resolve(runAsync(this.#countAll()))),
      sync: (asyncFunctionName) => {
        this.#census ??= Promise.resolve(runSync(this.#countAll(), asyncFunctionName));
      },
    });
  }

  *#countAll(): Task<void> {
    const limit = new SizeLimit(this.root, this.reader);
    const waiting = [rootFolder(this.root)];
    while (waiting.length > 0) {
      const folders = waiting.splice(-CENSUS_BATCH);
      yield* this.reader.readEach(folders, (index, { subfolders = [] }) => {
        const below = enterAll(folders[index]!, subfolders);
        limit.add(below.length);
        for (const folder of below) waiting.push(folder);
      });
    }
  }
}
