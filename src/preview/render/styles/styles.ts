import { clearTimeout, setTimeout } from '../../../async/timers';
import type { Project } from '../project';
import type { Track } from '../outputs';
import type { SharedFiles } from '../published';
import type { Tenant } from '../sandbox/protocol';
import { Sandbox } from '../sandbox/sandbox';

const LONGEST_GOODBYE_MS = 1000;

export interface Compiled {
  code: string;
  map: string;
}

/** Sass has a sandbox to itself, so that it runs beside the models and outlives their faults. */
export class Styles {
  readonly #sandbox: Sandbox;

  /** The files that the styles refer to are added to `shared`. */
  constructor(
    project: Project,
    isLive: boolean,
    private readonly shared: SharedFiles,
  ) {
    this.#sandbox = new Sandbox(project, isLive);
  }

  async compile(file: string, servedFrom: string | undefined, track: Track): Promise<Compiled> {
    const { css, map } = await this.#run(file, track, (tenant) =>
      this.#sandbox.run('compile', { tenant, file, servedFrom }, [tenant]),
    );
    return { code: css, map };
  }

  async link(url: string, file: string, track: Track): Promise<string> {
    const linked = await this.#run(file, track, (tenant) =>
      this.#sandbox.run('link', { tenant, file, url }, [tenant]),
    );
    return linked.url;
  }

  /** Only the worker that started Sass's process can collect it, so it gets the chance to. */
  async close(): Promise<void> {
    const timer = setTimeout(() => this.#sandbox.close(), LONGEST_GOODBYE_MS);
    if (this.#sandbox.isIdle) await this.#sandbox.run('dispose', undefined).catch(() => {});
    clearTimeout(timer);
    this.#sandbox.close();
  }

  async #run<T extends { files: SharedFiles }>(
    file: string,
    track: Track,
    work: (tenant: Tenant) => Promise<T>,
  ): Promise<T> {
    const tenant = this.#sandbox.admit(file, track);
    const result = await work(tenant).finally(() => this.#sandbox.dismiss(tenant));
    for (const [way, asset] of result.files) this.shared.set(way, asset);
    return result;
  }
}
