import { clearTimeout, setTimeout } from '../../../async/timers';
import type { Track } from '../../../fs/file-cache';
import type { ResolvedOptions } from '../options';
import { Runner } from '../runner/runner';
import type { CompiledStylesheet } from './compiler';

const STOP_TIMEOUT_MS = 1000;

/** Sass has its own `Runner`, so that it works in parallel with models and survives their errors. */
export class Styles {
  readonly #runner: Runner<'styles'>;

  constructor(options: ResolvedOptions, isLive: boolean) {
    // Sass uses neither, so functions in them do not keep it out of a child process.
    this.#runner = new Runner({
      kind: 'styles',
      options: { ...options, helpers: [], basePreviewModel: {} },
      isLive,
    });
  }

  compile(file: string, servedFrom: string | undefined, track: Track): Promise<CompiledStylesheet> {
    const context = this.#runner.createContext(file, { track });
    return this.#runner
      .run('compile', { context, file, servedFrom }, [context])
      .finally(() => this.#runner.deleteContext(context));
  }

  /** Sass is asked to stop first. If it is killed, a container with no init process keeps a zombie. */
  async close(): Promise<void> {
    const timer = setTimeout(() => this.#runner.close(), STOP_TIMEOUT_MS);
    if (this.#runner.isIdle) await this.#runner.run('dispose', undefined).catch(() => {});
    clearTimeout(timer);
    this.#runner.close();
  }
}
