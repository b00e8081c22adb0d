import pLimit from 'p-limit';
import { TimeoutError } from '../errors';
import type { ResolvedOptions } from '../options';
import type { ExecutionContext, Supervisor } from '../runner/messages';
import { StylesheetCompiler, type CompiledStylesheet, type StylesheetRequest } from './compiler';

/** The jobs that `Styles` sends through a `Runner`. */
export class StyleJobs {
  readonly #compiler: StylesheetCompiler;
  readonly #limit = pLimit(1);

  constructor(
    options: ResolvedOptions,
    private readonly supervisor: Supervisor,
  ) {
    this.#compiler = new StylesheetCompiler(options);
  }

  async compile({
    context,
    ...request
  }: StylesheetRequest & { context: ExecutionContext }): Promise<CompiledStylesheet> {
    // Neither the start of Sass nor the wait in the queue counts towards the time limit.
    await this.#compiler.prepare(request.file);
    this.#limit.concurrency = this.#compiler.concurrency;
    try {
      return await this.#limit(() =>
        this.supervisor.run(context, (track) => this.#compiler.compile(request, track)),
      );
    } catch (error) {
      // The compiler of sass-embedded is still looping, and stops only with this process.
      if (error instanceof TimeoutError) this.supervisor.fail(context, error, true);
      throw error;
    }
  }

  dispose(): Promise<void> {
    return this.#compiler.dispose();
  }
}
