import path from 'node:path';
import type { ResolvedConfig, ResolveFn } from 'vite';
import { contains, segmentsBetween } from '../io/disk';
import { splitRequest } from '../model/ingredient-path';
import type { Settings } from '../resolution/config';
import { outcomeOf, type Import, type Outcome } from './requests';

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
    const { root, resolve } = this.config;
    const { packageName } = splitRequest(wanted.request);
    const settings = { ...this.settings, from: this.settings.from ?? root };
    const isDeduped = resolve.dedupe.includes(packageName);
    return outcomeOf(wanted, isDeduped ? { ...settings, packagesFrom: root } : settings);
  }

  /** The same, with links and `browser` applied as Vite would. */
  async locate(wanted: Import, isServerSide = false): Promise<Outcome> {
    const outcome = await this.outcomeOf(wanted);
    if (outcome.file === undefined) return outcome;
    const { file, home } = outcome;
    // Vite applies `browser` to a request from inside the package, and to no absolute one.
    const [request, importer] = contains(home.folder, file)
      ? [
          ['.', ...segmentsBetween(home.folder, file)].join('/'),
          path.join(home.folder, 'package.json'),
        ]
      : [file];
    const id = await this.#resolve(request, importer, false, isServerSide);
    return { file: id ?? file, home };
  }
}
