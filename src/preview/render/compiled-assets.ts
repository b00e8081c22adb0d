import path from 'node:path';
import chunk from 'lodash/chunk';
import once from 'lodash/once';
import uniqBy from 'lodash/uniqBy';
import type { PreviewFiles } from '../../core/declarations/declarations';
import { groupIntoMap } from '../../core/model/collections';
import type { Ingredient } from '../../core/model/ingredient';
import type { Track } from '../../fs/file-cache';
import { SHARED_SCOPE, type BuildCache } from './build-cache';
import { entryFile, previewFiles, trackEntryPoints } from './entry-files';
import { RenderError } from './errors';
import type { ResolvedOptions } from './options';
import type { Script } from './script';
import { Styles } from './styles/styles';
import { INTERNAL_FOLDER, rootFromIngredient, type SharedFiles } from './urls';
import type { Compiled } from './warnings';

/** esbuild links each entry point against all the files of the call, so one huge call is quadratic. */
const BATCH_SIZE = 100;

export const OUTPUT_TYPES = ['css', 'js'] as const;

const ENTRY_POINTS = { css: ['sass'], js: ['previewScript', 'javaScript'] } as const;

export type OutputType = (typeof OUTPUT_TYPES)[number];

export type { Compiled };

const ignore: Track = () => {};

/** The style sheets and scripts of previews: an ingredient's `index.*`, and the pantry's `preview.*`. */
export class CompiledAssets {
  readonly #styles: Styles;
  /** By ingredient name. Each resolves to `undefined` if its batch has failed. */
  readonly #batched = new Map<string, () => Promise<Compiled | undefined>>();

  /** The files that compiled code refers to are added to `shared`. */
  constructor(
    private readonly options: ResolvedOptions,
    private readonly cache: BuildCache,
    private readonly shared: SharedFiles,
  ) {
    this.#styles = new Styles(options, cache.isLive);
  }

  /** The files that the pantry declares under `roux.preview`. */
  previewFiles(): Promise<PreviewFiles> {
    return this.cache.get(SHARED_SCOPE, 'previewFiles', (track) =>
      previewFiles(this.options, track),
    );
  }

  /** `@roux/preview.css` or `@roux/preview.js`, if the pantry declares it. */
  ofPantry(extension: OutputType): Promise<Compiled | undefined> {
    return this.cache.get(SHARED_SCOPE, extension, (track) => {
      const { styles, script: file } = previewFiles(this.options, track);
      const url = `${INTERNAL_FOLDER}/preview.${extension}`;
      if (extension === 'css') return this.#stylesheet(styles, url, track);
      return this.#script(file ? { file, url, root: '../' } : undefined, track);
    });
  }

  /** `<name>/assets/index.css` or `<name>/assets/index.js`, if the ingredient has its source. */
  ofIngredient(ingredient: Ingredient, extension: OutputType): Promise<Compiled | undefined> {
    const { name } = ingredient;
    const compile = async (track: Track): Promise<Compiled | undefined> => {
      if (this.cache.isLive)
        trackEntryPoints(ingredient, this.options, track, ENTRY_POINTS[extension]);
      if (extension === 'css') {
        const sitePath = path.posix.join(name, 'assets/index.css');
        return this.#stylesheet(entryFile(ingredient, 'sass'), sitePath, track);
      }
      const batched = this.#batched.get(name);
      this.#batched.delete(name);
      return (await batched?.()) ?? this.#script(scriptOf(ingredient), track);
    };
    // A static build asks only once, so caching would only use memory.
    return this.cache.isLive ? this.cache.get(name, extension, compile) : compile(ignore);
  }

  /** The compilers' warnings for all that an ingredient's preview loads, each once. It never rejects. */
  async warningsOf(ingredient: Ingredient): Promise<RenderError[]> {
    const results = await Promise.all(
      OUTPUT_TYPES.flatMap((each) => [
        this.ofPantry(each),
        this.ofIngredient(ingredient, each),
      ]).map((compiling) => compiling.catch(() => undefined)),
    );
    const warnings = results.flatMap((compiled) => compiled?.warnings ?? []);
    return uniqBy(warnings, 'key').map(
      ({ message, file, position }) => new RenderError(message, file, position),
    );
  }

  /** Bundles the scripts of these ingredients in batches, each when its first script is asked for. */
  batch(ingredients: readonly Ingredient[]): void {
    const scripts = ingredients.flatMap((ingredient) => {
      const script = scriptOf(ingredient);
      return script ? { ...script, name: ingredient.name } : [];
    });
    for (const group of groupIntoMap(scripts, ({ globalName }) => globalName).values()) {
      for (const batch of chunk(group, BATCH_SIZE)) {
        // After a failure each script is bundled alone, to find out which are broken.
        const bundle = once(() => this.#bundle(batch, ignore).catch(() => []));
        for (const [index, { name }] of batch.entries())
          this.#batched.set(name, async () => (await bundle())[index]);
      }
    }
  }

  close(): Promise<void> {
    return this.#styles.close();
  }

  async #stylesheet(
    file: string | undefined,
    sitePath: string,
    track: Track,
  ): Promise<Compiled | undefined> {
    if (!file) return undefined;
    const { dir, base } = path.posix.parse(sitePath);
    const { css, ...rest } = await this.#styles.compile(file, dir, track);
    this.#share(rest.files);
    return { code: `${css}\n/*# sourceMappingURL=${base}.map */\n`, ...rest };
  }

  async #script(script: Script | undefined, track: Track): Promise<Compiled | undefined> {
    return script && (await this.#bundle([script], track))[0];
  }

  async #bundle(scripts: readonly Script[], track: Track): Promise<Compiled[]> {
    const { ScriptBundler } = require('./script') as typeof import('./script');
    const bundles = await new ScriptBundler(this.options, this.#styles, track).bundle(scripts);
    this.#share(bundles[0]!.files);
    return bundles;
  }

  #share(files: SharedFiles): void {
    for (const [sitePath, asset] of files) this.shared.set(sitePath, asset);
  }
}

function scriptOf(ingredient: Ingredient): Script | undefined {
  const preview = entryFile(ingredient, 'previewScript');
  const file = preview ?? entryFile(ingredient, 'javaScript');
  const root = path.posix.join('..', rootFromIngredient(ingredient.name));
  const globalName = preview ? undefined : 'ingredientExports';
  return file ? { file, url: 'assets/index.js', root, globalName } : undefined;
}
