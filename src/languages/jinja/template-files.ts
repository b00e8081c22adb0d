// Finds and reads templates for a running Nunjucks or twig.js, in an application or a preview.

import path from 'node:path';
import type { PackageRoot } from '../../core/declarations/manifest';
import { declaredEngine } from '../../core/declarations/sources';
import type { Settings } from '../../core/resolution/config';
import { withHint } from '../../core/resolution/resolve-import';
import { contains, realPath } from '../../fs/disk';
import type { Track } from '../../fs/file-cache';
import { Memo, memoizedRealPath } from '../../fs/memo';
import { readSource } from '../read-source';
import { FileFinder } from '../resolver';
import { declaringPackageOf } from '../search-paths';
import { requireSetup, snapshotRegistries } from '../setup';
import { isRelative } from '../specifier';
import { findTemplate } from '../template-resolver';
import type { Dialect } from './language';

export class TemplateFiles {
  /** The files that `resolve` has returned. The engine's own loaders handle all others. */
  protected readonly files = new Set<string>();
  readonly #packagesSetUp = new Set<string>();
  readonly #resolved = new Map<string, string | undefined>();
  #memo: Memo;

  constructor(
    protected readonly dialect: Dialect,
    private readonly settings: Settings,
    protected readonly track: Track = () => {},
  ) {
    this.#memo = settings.memo ?? new Memo();
  }

  has(file: string | undefined): file is string {
    return this.files.has(file!);
  }

  /**
   * The real path for a name in the template `importer`, or `undefined` to leave it to the engine.
   * The result is cached, since both engines ask again on every render.
   */
  resolve(specifier: string, importer: string | undefined): string | undefined {
    const key = `${importer}\0${specifier}`;
    if (this.#resolved.has(key)) return this.#resolved.get(key);
    const file = this.find(specifier, importer);
    if (file !== undefined) this.files.add(file);
    this.#resolved.set(key, file);
    return file;
  }

  /** The source of a template. */
  read(file: string): string {
    return this.readData(file);
  }

  /** The text of a file that is not run as a template. */
  readData(file: string): string {
    this.track(file);
    return readSource(file);
  }

  /** Makes `resolve` look at the disk again. */
  clearCache(): void {
    this.#resolved.clear();
    this.#memo = new Memo();
  }

  /** The package that `file` is in, if it has a setup that has not been run. */
  pendingSetupOf(file: string): PackageRoot | undefined {
    const pkg = path.isAbsolute(file) && declaringPackageOf(path.dirname(file), this.#memo);
    if (!pkg || this.#packagesSetUp.has(pkg.folder)) return undefined;
    return declaredEngine(pkg, this.dialect.id).setup ? pkg : undefined;
  }

  /**
   * Runs the pending setup for `file`, if there is one.
   *
   * @param registriesOf Lists an engine's filters, globals and so on.
   */
  runSetup<Engine>(
    file: string,
    engine: Engine,
    registriesOf: (engine: Engine) => object[],
    createEngine: () => Engine,
  ): void {
    const packageRoot = this.pendingSetupOf(file);
    if (!packageRoot) return;
    const { dialect, settings, track } = this;
    const restore = snapshotRegistries(registriesOf(engine), registriesOf(createEngine()));
    requireSetup({ packageRoot, language: dialect.id, settings, track })!(engine);
    restore();
    this.markSetUp(packageRoot.folder);
  }

  markSetUp(packageFolder: string): void {
    this.#packagesSetUp.add(packageFolder).add(realPath(packageFolder));
  }

  protected find(specifier: string, importer: string | undefined): string | undefined {
    const { resolver } = this.dialect;
    const byPath = this.has(importer) ? this.#findByPath(specifier, importer) : undefined;
    if (byPath !== undefined || isRelative(specifier)) return byPath;
    const settings = { ...this.settings, memo: this.#memo };
    try {
      return findTemplate(resolver, { specifier, importer }, settings, this.track) ?? undefined;
    } catch (error) {
      throw withHint(error, importer);
    }
  }

  /** A name may come from data, so a path cannot leave the importer's package. */
  protected mayRead(file: string, importer: string): boolean {
    const folder = declaringPackageOf(path.dirname(importer), this.#memo)?.folder;
    return contains(folder ?? path.dirname(path.dirname(importer)), file);
  }

  #findByPath(specifier: string, importer: string): string | undefined {
    const { resolver } = this.dialect;
    const folder = path.dirname(importer);
    // An earlier loader of Nunjucks passes a relative name on as an absolute one.
    const name = path.isAbsolute(specifier) ? `./${path.relative(folder, specifier)}` : specifier;
    const request = resolver.parse({ kind: 'partial', specifier: name }, importer);
    const [file] = resolver.resolvePath(request, FileFinder.for(this.#memo))?.files ?? [];
    if (file) return this.mayRead(file, importer) ? memoizedRealPath(this.#memo, file) : undefined;
    if (isRelative(name)) this.track(path.resolve(folder, name));
    return undefined;
  }
}
