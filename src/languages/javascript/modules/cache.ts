import type { Settings } from '../../../core/resolution/config';
import { isFile, realPath } from '../../../fs/disk';
import { FileCache, type Track } from '../../../fs/file-cache';
import { SourceError } from '../../source-error';
import { toSourceError } from './compile';
import { ModuleScope } from './scope';

/** Loads modules of one kind. Each runs again only after an edit to it, or to a file that it uses. */
export class ModuleCache<T> {
  readonly #cache = new FileCache();

  /**
   * @param kind For messages, such as `helpers`.
   * @param convert Validates a module's export. Its result is what is cached.
   */
  constructor(
    private readonly kind: string,
    private readonly convert: (exported: unknown, file: string) => T,
  ) {}

  require(file: string, settings: Settings, track: Track): T {
    const load = (trackInput: Track): T =>
      this.convert(this.#scopeFor(file, settings, trackInput).requireMain(realPath(file)), file);
    return this.#cache.get(`require ${file}`, load, track);
  }

  /** As `require`, for a module that may use top-level `await`. Its errors have a location. */
  import(file: string, settings: Settings, track: Track): Promise<T> {
    const load = async (trackInput: Track): Promise<T> => {
      try {
        const scope = this.#scopeFor(file, settings, trackInput);
        return this.convert(await scope.importMain(realPath(file)), file);
      } catch (error) {
        throw toSourceError(error, file);
      }
    };
    return this.#cache.get(`import ${file}`, load, track);
  }

  #scopeFor(file: string, settings: Settings, track: Track): ModuleScope {
    track(file);
    if (!isFile(file)) throw new SourceError(`There is no such ${this.kind} module`, file);
    return new ModuleScope(settings, track);
  }
}
