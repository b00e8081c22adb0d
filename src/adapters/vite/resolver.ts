import path from 'node:path';
import type { ResolvedConfig, ResolveFn } from 'vite';
import { MANIFEST } from '../../core/declarations/manifest';
import { segmentsBetween } from '../../fs/disk';
import { runAsync } from '../../async/task';
import { splitRequest } from '../../core/model/ingredient-path';
import type { Settings } from '../../core/resolution/config';
import {
  resolveImport,
  settingsFor,
  type ResolvedImport,
  type Import,
  type ImportResult,
} from '../../core/resolution/resolve-import';
import { locateStyles, packageRequest } from '../../languages/sass/resolve';

/** Translates imports by the `resolve` options of one Vite config. */
export class ViteResolver {
  readonly #resolve: ResolveFn;

  constructor(
    private readonly config: ResolvedConfig,
    private readonly settings: Settings,
  ) {
    this.#resolve = config.createResolver();
  }

  resolveImport(wanted: Import): Promise<ImportResult> {
    return resolveImport(wanted, this.#settingsFor(wanted.request));
  }

  /** What a Sass `pkg:` URL means in a pantry. */
  async outcomeOfPkg(url: string, importer: string | undefined): Promise<ImportResult> {
    const settings = settingsFor(importer, this.#settingsFor(packageRequest(url)));
    return runAsync(locateStyles(url, importer, { ...settings, keepsLinks: true }));
  }

  /** The same, with links and `browser` applied, for where there is no plugin context to ask. */
  async locate(wanted: Import): Promise<ImportResult> {
    const outcome = await this.resolveImport(wanted);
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
export function requestFor({
  file,
  packageRoot,
}: ResolvedImport): [request: string, importer: string] {
  const way = ['.', ...segmentsBetween(packageRoot.folder, file)].join('/');
  return [way, path.join(packageRoot.folder, MANIFEST)];
}
