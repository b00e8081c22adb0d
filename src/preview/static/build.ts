import path from 'node:path';
import pLimit from 'p-limit';
import { onExit } from 'signal-exit';
import { contains, realPath } from '../../fs/disk';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { STATIC_ADDRESSES } from '../catalog/addresses';
import type { SitePart, SitePlan } from '../catalog/catalog';
import type { Project } from '../render/project';
import { EXTENSIONS, filesOf, type Extension } from '../render/compiled-assets';
import { RenderError, TimeoutError } from '../render/failure';
import { Outputs } from '../render/outputs';
import type { Asset } from '../render/published';
import { publicAssets, Renderer } from '../render/renderer';
import { OWN_FILES } from '../render/urls';
import { OutputFolder, WriteError } from './output-folder';

/** Enough to keep a worker busy while the main thread has other things to do. */
const AT_ONCE = 32;

/** A loop in a file that all ingredients use would otherwise cost the time limit for each. */
const MOST_OVERRUNS = 3;

type Write = (ingredient: Ingredient) => void | Promise<void>;

export interface Progress {
  done: number;
  total: number;
}

export interface Listeners {
  onProgress: (progress: Progress) => void;
  onWarning: (message: string) => void;
}

export async function build(
  project: Project,
  out: string,
  listeners: Listeners,
): Promise<string[]> {
  const folder = new OutputFolder(path.resolve(out));
  const outputs = new Outputs();
  const renderer = new Renderer(project, outputs);
  const stopListening = onExit(() => folder.cleanUp());
  try {
    // The worker starts up while this thread loads the catalog and walks the pantry.
    const [, plan] = await Promise.all([
      renderer.pages.expectHelpers(true),
      planSite(project, outputs, renderer),
    ]);
    const ingredients = Object.values(plan.pantry.ingredients);
    if (ingredients.length === 0) {
      throw new Error(`There is no ingredient in ${plan.pantry.path}, so ${out} is as it was.`);
    }
    expectOutside(ingredients, folder.path);
    folder.open();
    await new SiteWriter(plan, renderer, folder, listeners).write(ingredients, out);
    return folder.commit();
  } finally {
    folder.cleanUp();
    stopListening();
    await renderer.close();
  }
}

async function planSite(project: Project, outputs: Outputs, renderer: Renderer): Promise<SitePlan> {
  const { Catalog } = require('../catalog/catalog') as typeof import('../catalog/catalog');
  return new Catalog(project, outputs, STATIC_ADDRESSES, renderer).plan();
}

/** Stages a site. Each kind of file has a lane, so that none waits for another's compiler or the graph. */
class SiteWriter {
  readonly #failures = new Map<string, { rank: number; failure: RenderError }>();
  readonly #written = new Set<string>();
  readonly #overrun = new Set<string>();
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
      for (const extension of EXTENSIONS) {
        const compiled = await renderer.compiled.ofPantry(extension);
        this.#add(filesOf(`preview.${extension}`, compiled), OWN_FILES);
      }
      renderer.compiled.batch(ingredients);
      const isWhole = await this.#writeAll(ingredients);
      if (isWhole) await renderer.pages.settle();
      this.#expectSound(ingredients, isWhole, out);
      this.#add(renderer.sharedFiles);
    } catch (error) {
      throw error instanceof RenderError ? new Error(error.describe(), { cause: error }) : error;
    } finally {
      this.#hasStopped = true;
    }
  }

  /** Gives whether it went through all of them. */
  #writeAll(ingredients: readonly Ingredient[]): Promise<boolean> {
    let done = 0;
    return new Promise((resolve, reject) => {
      const lane = (write: Write, rank: number): ((ingredient: Ingredient) => Promise<void>) => {
        const limit = pLimit(AT_ONCE);
        return (ingredient) =>
          limit(async () => (this.#hasStopped ? undefined : write(ingredient))).catch(
            (error: unknown) => {
              if (error instanceof WriteError) throw error;
              this.#noteFailure(ingredient.name, rank, error);
              if (this.#overrun.size === MOST_OVERRUNS) resolve(false);
            },
          );
      };
      const styles = lane((each) => this.#writeCompiled(each, 'css'), 0);
      const script = lane((each) => this.#writeCompiled(each, 'js'), 1);
      const assets = lane((each) => this.#add(publicAssets(each), assetsOf(each)), 2);
      const docs = lane((each) => this.#writeDocs(each), 3);
      const preview = lane((each) => this.#writePreview(each), 4);
      const written = ingredients.map(async (each) => {
        await Promise.all([
          // A compiled file goes before an asset of its name.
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

  /** Of an ingredient's failures, the same one is told in every build. */
  #noteFailure(name: string, rank: number, error: unknown): void {
    if (error instanceof TimeoutError) this.#overrun.add(name);
    if (rank < (this.#failures.get(name)?.rank ?? Infinity))
      this.#failures.set(name, { rank, failure: RenderError.of(error) });
  }

  async #writeCompiled(ingredient: Ingredient, extension: Extension): Promise<void> {
    const compiled = await this.renderer.compiled.ofIngredient(ingredient, extension);
    this.#add(filesOf(`index.${extension}`, compiled), assetsOf(ingredient));
  }

  async #writePreview(ingredient: Ingredient): Promise<void> {
    const name = decodeURIComponent(STATIC_ADDRESSES.preview(ingredient.name, {}));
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
    for (const warning of warnings) this.listeners.onWarning(warning.describe());
    this.#add(files);
    for (const [name, { ingredient, choice }] of previews) {
      if (this.#written.has(name)) continue;
      this.#add([[name, { text: await this.renderer.preview(ingredient, choice) }]]);
    }
  }

  #add(files: Iterable<readonly [string, Asset]>, folder = ''): void {
    for (const [way, asset] of files) {
      const name = path.posix.join(folder, way);
      if (this.#hasStopped || this.#written.has(name)) continue;
      this.#written.add(name);
      this.folder.add(name, asset);
    }
  }

  #expectSound(ingredients: readonly Ingredient[], isWhole: boolean, out: string): void {
    const { faults } = this.renderer.pages;
    const ofHelpers = faults.get(OWN_FILES);
    if (ofHelpers) throw ofHelpers;
    const errors = ingredients.flatMap((ingredient) => {
      const cause = this.#failures.get(ingredient.name)?.failure ?? faults.get(ingredient.name);
      return cause
        ? new Error(`${ingredientPathOf(ingredient)}: ${cause.describe()}`, { cause })
        : [];
    });
    if (errors.length === 0) return;
    const lines = [
      `${errors.length} of ${ingredients.length} ingredients cannot be built, so ${out} is as it was:`,
      ...errors.map(({ message }) => message),
      ...(isWhole ? [] : [`The build stopped after ${MOST_OVERRUNS} ran out of time.`]),
    ];
    throw new AggregateError(errors, lines.join('\n'));
  }
}

function assetsOf({ name }: Ingredient): string {
  return path.posix.join(name, 'assets');
}

function expectOutside(ingredients: readonly Ingredient[], out: string): void {
  const real = realPath(out);
  const holder = ingredients.find((ingredient) => contains(realPath(ingredient.path), real));
  if (holder)
    throw new Error(
      `${out} lies inside the ingredient "${ingredientPathOf(holder)}". Pick a folder outside.`,
    );
}
