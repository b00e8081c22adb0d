import path from 'node:path';
import type { ResolvedConfig, ResolveFn } from 'vite';
import { MANIFEST } from '../../declarations/manifest';
import { segmentsBetween } from '../../io/disk';
import { runAsync } from '../../io/task';
import { splitRequest } from '../../model/ingredient-path';
import type { Settings } from '../../resolution/config';
import { outcomeOf, settingsFor, type Hit, type Import, type Outcome } from '../requests';
import { locateStyles, packageRequest } from '../sass/find-styles';

/** Translates imports by the `resolve` options of one Vite config. */
export class ViteResolver {
  readonly #resolve: ResolveFn;

  constructor(
    private readonly config: ResolvedConfig,
    private readonly settings: Settings,
  ) {
    this.#resolve = config.createResolver();
  }

  outcomeOf(wanted: Import): Promise<Outcome> {
    return outcomeOf(wanted, this.#settingsFor(wanted.request));
  }

  /** What a Sass `pkg:` URL means in a pantry. */
  async outcomeOfPkg(url: string, importer: string | undefined): Promise<Outcome> {
    const settings = settingsFor(importer, this.#settingsFor(packageRequest(url)));
    return runAsync(locateStyles(url, importer, { ...settings, keepsLinks: true }));
  }

  /** The same, with links and `browser` applied, for where there is no plugin context to ask. */
  async locate(wanted: Import): Promise<Outcome> {
    const outcome = await this.outcomeOf(wanted);
    if (outcome.file === undefined) return outcome;
    const file = await this.#resolve(...requestFor(outcome));
    return { ...outcome, file: file ?? outcome.file };
  }

  #settingsFor(request: string): Settings {
    const { root, resolve } = this.config;
    const settings = { ...this.settings, from: this.settings.from ?? root };
    const isDeduped = resolve.dedupe.includes(splitRequest(request).packageName);
    return isDeduped ? { ...settings, packagesFrom: root } : settings;
  }
}

/** Vite applies `browser` and `sideEffects` to a request from inside the package, not to a path. */
export function requestFor({ file, home }: Hit): [request: string, importer: string] {
  const way = ['.', ...segmentsBetween(home.folder, file)].join('/');
  return [way, path.join(home.folder, MANIFEST)];
}
