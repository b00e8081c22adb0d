// `import "./home.hbs?ingredients"` in Vite.

import path from 'node:path';
import type { DevEnvironment, Rolldown, ViteDevServer } from 'vite';
import type { Settings } from '../../core/resolution/config';
import type { IngredientsModule } from '../ingredients-module';
import { fileOfId, withoutIngredientsQuery, withoutQuery } from '../shared';
import { prebundlingDone } from './internals';
import type { ViteResolver } from './resolver';
import { rebasedSassUrl } from './sass';

/** Vite decides by the end of an id whether it is a script. */
const QUERY = '?ingredients&lang.js';

export class IngredientsModules {
  /** By id: the files that it depends on, and the ingredient path of each script that it imports by file. */
  readonly #loaded = new Map<string, { files: Set<string>; scriptFiles: Map<string, string> }>();
  readonly #templates = new Set<string>();
  watcher: ViteDevServer['watcher'] | undefined;

  constructor(
    private readonly resolver: ViteResolver,
    private readonly settings: Settings,
  ) {}

  async resolve(
    context: Rolldown.PluginContext,
    template: string,
    importer: string | undefined,
  ): Promise<Rolldown.PartialResolvedId | null> {
    const resolved = await context.resolve(template, importer, { skipSelf: false });
    const file = resolved && withoutQuery(resolved.id);
    if (!file) return null;
    this.#templates.add(path.normalize(file));
    return { id: file + QUERY, moduleSideEffects: true };
  }

  async load(context: Rolldown.PluginContext, id: string): Promise<string | undefined> {
    if (!id.endsWith(QUERY) || !withoutIngredientsQuery(id)) return undefined;
    const { code, error, warnings, scriptFiles, files, missingFiles } = await this.#generate(
      fileOfId(id),
    );
    const watched = [...files, ...missingFiles];
    this.#loaded.set(id, { files: new Set(watched), scriptFiles });
    // The dev server records `addWatchFile` only for a module that loads, so `update` does its work.
    if (this.watcher) this.watcher.add(watched);
    else for (const file of watched) context.addWatchFile(file);
    for (const message of warnings) context.warn(message);
    return error ? context.error(error.message) : code;
  }

  /** For the dependency scan, which drops the query of a resolved id, and calls no plugin to load it. */
  async codeForScan(file: string): Promise<string | undefined> {
    return this.#templates.has(path.normalize(file))
      ? (await this.#generate(file)).code
      : undefined;
  }

  has(id = ''): boolean {
    return this.#loaded.has(id);
  }

  /** The ingredient path of a script that one of these modules imports by its file. */
  nameOfScript(specifier: string, importer = ''): string | undefined {
    return this.#loaded.get(importer)?.scriptFiles.get(specifier);
  }

  /** Reloads the pages that use a template. The server renders their HTML, so it cannot be hot-swapped. */
  async update(environment: DevEnvironment, file: string): Promise<void> {
    const { moduleGraph, hot } = environment;
    const modules = [...this.#loaded].flatMap(([id, { files }]) =>
      files.has(path.normalize(file)) ? (moduleGraph.getModuleById(id) ?? []) : [],
    );
    if (modules.length === 0) return;
    for (const each of modules) moduleGraph.invalidateModule(each);
    // A new script may have to be pre-bundled, after which Vite reloads too. A page that is still
    // loading would miss that and be left with outdated chunks. The page's own request reports any error.
    await Promise.allSettled(modules.map(({ url }) => environment.transformRequest(url)));
    await prebundlingDone(environment);
    hot.send({ type: 'full-reload' });
  }

  #generate(template: string): Promise<IngredientsModule> {
    const { ingredientsModuleOf } =
      require('../ingredients-module') as typeof import('../ingredients-module');
    return ingredientsModuleOf(template, this.settings, {
      sassUrlOf: (file) => rebasedSassUrl(this.resolver.realPath(file)),
    });
  }
}
