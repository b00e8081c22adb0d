import { clearTimeout, setTimeout } from '../../../async/timers';
import type { Project } from '../project';
import type { Track } from '../outputs';
import { Sandbox } from '../sandbox/sandbox';
import type { CompiledStylesheet } from './compiler';

const LONGEST_GOODBYE_MS = 1000;

/** Sass has a sandbox to itself, so that it runs beside the models and outlives their faults. */
export class Styles {
  readonly #sandbox: Sandbox;

  constructor(project: Project, isLive: boolean) {
    this.#sandbox = new Sandbox(project, isLive);
  }

  compile(file: string, servedFrom: string | undefined, track: Track): Promise<CompiledStylesheet> {
    const tenant = this.#sandbox.admit(file, track);
    return this.#sandbox
      .run('compile', { tenant, file, servedFrom }, [tenant])
      .finally(() => this.#sandbox.dismiss(tenant));
  }

  /** Only the worker that started Sass's process can collect it, so it gets the chance to. */
  async close(): Promise<void> {
    const timer = setTimeout(() => this.#sandbox.close(), LONGEST_GOODBYE_MS);
    if (this.#sandbox.isIdle) await this.#sandbox.run('dispose', undefined).catch(() => {});
    clearTimeout(timer);
    this.#sandbox.close();
  }
}
