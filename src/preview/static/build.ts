import path from 'node:path';
import pLimit from 'p-limit';
import { onExit } from 'signal-exit';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { STATIC_URLS } from '../catalog/page-urls';
import type { SitePart, SitePlan } from '../catalog/static-site';
import { BuildCache, SHARED_SCOPE } from '../render/build-cache';
import { OUTPUT_TYPES, type Compiled, type OutputType } from '../render/compiled-assets';
import { RenderError, TimeoutError } from '../render/errors';
import type { ResolvedOptions } from '../render/options';
import { publicAssets, Renderer } from '../render/renderer';
import { assetsFolderOf, INTERNAL_FOLDER, type Asset } from '../render/urls';
import { OutputFolder, WriteError } from './output-folder';

/** Enough to keep the compilers and the renderer busy while this process does other work. */
const CONCURRENCY = 32;

/** An endless loop in a file that all ingredients use would otherwise take the time limit for each. */
const MAX_TIMEOUTS = 3;

type Write<Result = void | Promise<void>> = (ingredient: Ingredient) => Result;

export interface Progress {
  done: number;
  total: number;
}

export interface Listeners {
  onProgress: (progress: Progress) => void;
  onWarning: (message: string) => void;
}

/** Writes the static catalog, and resolves to the files written. On failure, `out` is unchanged. */
export async function build(
  options: ResolvedOptions,
  out: string,
  listeners: Listeners,
): Promise<string[]> {
  const folder = new OutputFolder(path.resolve(out));
  const cache = new BuildCache();
  const renderer = new Renderer(options, cache);
  const stopListening = onExit(() => folder.cleanUp());
  try {
    // The renderer starts up while this process loads the catalog and walks the pantry.
    const starting = renderer.pages.preload({ withPantryHelpers: true });
    const { planSite } =
      require('../catalog/static-site') as typeof import('../catalog/static-site');
    const [, plan] = await Promise.all([starting, planSite(options, cache, renderer)]);
    const ingredients = Object.values(plan.pantry.ingredients);
    if (ingredients.length === 0) {
      throw new Error(`There is no ingredient in ${plan.pantry.path}, so ${out} is as it was.`);
    }
    folder.assertOutside(ingredients);
    folder.open();
    await new SiteWriter(plan, renderer, folder, listeners).write(ingredients, out);
    return folder.commit();
  } finally {
    folder.cleanUp();
    stopListening();
    await renderer.close();
  }
}

/** Writes a site to the staging folder. Each kind of file has its own queue, so none waits for another. */
class SiteWriter {
  readonly #errors = new Map<string, { priority: number; error: RenderError }>();
  readonly #written = new Set<string>();
  readonly #warned = new Set<string>();
  readonly #timedOut = new Set<string>();
  #hasStopped = false;

  constructor(
    private readonly plan: SitePlan,
    private readonly renderer: Renderer,
    private readonly folder: OutputFolder,
    private readonly listeners: Listeners,
  ) {}

  async write(ingredients: readonly Ingredient[], out: string): Promise<void> {
    const { renderer } = this;
    try {
      for (const extension of OUTPUT_TYPES) {
        const compiled = await renderer.compiled.ofPantry(extension);
        this.#addCompiled(`${INTERNAL_FOLDER}/preview.${extension}`, compiled);
      }
      renderer.compiled.batch(ingredients);
      const isComplete = await this.#writeAll(ingredients);
      if (isComplete) await renderer.pages.settle();
      this.#throwIfBroken(ingredients, isComplete, out);
      this.#add(renderer.sharedFiles);
      // They come last, so that the catalog's own files win.
      this.#add(renderer.staticAssets());
    } catch (error) {
      throw error instanceof RenderError ? new Error(error.describe(), { cause: error }) : error;
    } finally {
      this.#hasStopped = true;
    }
  }

  /** Resolves to `false` if it stopped early, after too many timeouts. */
  #writeAll(ingredients: readonly Ingredient[]): Promise<boolean> {
    let done = 0;
    return new Promise((resolve, reject) => {
      const queue = (write: Write, priority: number): Write<Promise<void>> => {
        const limit = pLimit(CONCURRENCY);
        return async (ingredient) => {
          try {
            await limit(async () => this.#hasStopped || write(ingredient));
          } catch (error) {
            if (error instanceof WriteError) throw error;
            this.#recordError(ingredient.name, priority, error);
            if (this.#timedOut.size === MAX_TIMEOUTS) resolve(false);
          }
        };
      };
      const styles = queue((each) => this.#writeCompiled(each, 'css'), 0);
      const script = queue((each) => this.#writeCompiled(each, 'js'), 1);
      const assets = queue((each) => this.#add(publicAssets(each), assetsFolderOf(each.name)), 2);
      const docs = queue((each) => this.#writeDocs(each), 3);
      const preview = queue((each) => this.#writePreview(each), 4);
      const written = ingredients.map(async (each) => {
        await Promise.all([
          // Assets come last, so that a compiled file wins over one of the same name.
          Promise.all([styles(each), script(each)]).then(() => assets(each)),
          preview(each).then(() => docs(each)),
        ]);
        if (!this.#hasStopped)
          this.listeners.onProgress({ done: ++done, total: ingredients.length });
      });
      const shared = this.plan.shared().then((part) => this.#writePart(part));
      Promise.all([shared, ...written]).then(() => resolve(true), reject);
    });
  }

  /** Keeps the error with the lowest `priority`, so that every build reports the same one. */
  #recordError(name: string, priority: number, error: unknown): void {
    if (error instanceof TimeoutError) this.#timedOut.add(name);
    if (priority < (this.#errors.get(name)?.priority ?? Infinity))
      this.#errors.set(name, { priority, error: RenderError.of(error) });
  }

  async #writeCompiled(ingredient: Ingredient, extension: OutputType): Promise<void> {
    const compiled = await this.renderer.compiled.ofIngredient(ingredient, extension);
    this.#addCompiled(`${assetsFolderOf(ingredient.name)}/index.${extension}`, compiled);
  }

  async #writePreview(ingredient: Ingredient): Promise<void> {
    const name = decodeURIComponent(STATIC_URLS.preview(ingredient.name, {}));
    this.#add([[name, { text: await this.renderer.preview(ingredient) }]]);
  }

  async #writeDocs(ingredient: Ingredient): Promise<void> {
    try {
      await this.#writePart(await this.plan.partOf(ingredient));
    } finally {
      this.renderer.pages.forget(ingredient);
    }
  }

  async #writePart({ files, previews, warnings }: SitePart): Promise<void> {
    for (const warning of warnings) this.#warn(warning);
    this.#add(files);
    for (const [name, { ingredient, selector }] of previews) {
      if (this.#written.has(name)) continue;
      this.#add([[name, { text: await this.renderer.preview(ingredient, selector) }]]);
    }
  }

  #addCompiled(name: string, compiled: Compiled | undefined): void {
    if (!compiled) return;
    for (const { key, message, file, position } of compiled.warnings)
      if (!this.#warned.has(key)) this.#warn(new RenderError(message, file, position), key);
    this.#add([
      [name, { text: compiled.code }],
      [`${name}.map`, { text: compiled.map }],
    ]);
  }

  #warn(warning: RenderError, key = warning.describe()): void {
    if (!this.#hasStopped && !this.#warned.has(key)) this.listeners.onWarning(warning.describe());
    this.#warned.add(key);
  }

  #add(files: Iterable<readonly [string, Asset]>, folder = ''): void {
    for (const [relative, asset] of files) {
      const name = path.posix.join(folder, relative);
      if (this.#hasStopped || this.#written.has(name)) continue;
      this.#written.add(name);
      this.folder.add(name, asset);
    }
  }

  #throwIfBroken(ingredients: readonly Ingredient[], isComplete: boolean, out: string): void {
    const { lateErrors } = this.renderer.pages;
    const ofHelpers = lateErrors.get(SHARED_SCOPE);
    if (ofHelpers) throw ofHelpers;
    const errors = ingredients.flatMap((ingredient) => {
      const cause = this.#errors.get(ingredient.name)?.error ?? lateErrors.get(ingredient.name);
      return cause
        ? new Error(`${ingredientPathOf(ingredient)}: ${cause.describe()}`, { cause })
        : [];
    });
    if (errors.length === 0) return;
    const lines = [
      `${errors.length} of ${ingredients.length} ingredients cannot be built, so ${out} is as it was:`,
      ...errors.map(({ message }) => message),
      ...(isComplete ? [] : [`The build stopped after ${MAX_TIMEOUTS} ran out of time.`]),
    ];
    throw new AggregateError(errors, lines.join('\n'));
  }
}
