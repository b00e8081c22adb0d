import { findPublicFile, listPublicFiles, publicFileCandidates } from '../../assets/public-files';
import { declaredStatic } from '../../core/declarations/sources';
import type { Ingredient } from '../../core/model/ingredient';
import { isFile, realPath } from '../../fs/disk';
import type { Track } from '../../fs/file-cache';
import { SHARED_SCOPE, type BuildCache } from './build-cache';
import { CompiledAssets, OUTPUT_TYPES, type Compiled, type OutputType } from './compiled-assets';
import { readPackage } from './entry-files';
import type { ResolvedOptions } from './options';
import { PageRenderer } from './page-renderer';
import { findStaticFile, listStaticFiles } from './static-files';
import { COMPILED_NAME, INTERNAL_FOLDER, type Asset, type SharedFiles } from './urls';
import type { ModelSelector } from './variants';

export type { Asset };

/** Makes an ingredient's preview and assets, for the server and the static build alike. */
export class Renderer {
  /** What the pages and styles made so far refer to, outside the pantry's ingredients. */
  readonly sharedFiles: SharedFiles = new Map();
  readonly pages: PageRenderer;
  readonly compiled: CompiledAssets;

  constructor(
    private readonly options: ResolvedOptions,
    private readonly cache: BuildCache,
  ) {
    this.pages = new PageRenderer(options, cache, this.sharedFiles);
    this.compiled = new CompiledAssets(options, cache, this.sharedFiles);
  }

  /** The whole page. It rejects with `VariantNotFoundError` if the model lacks what is selected. */
  async preview(ingredient: Ingredient, selector: ModelSelector = {}): Promise<string> {
    return this.pages.page(ingredient, selector, await this.compiled.previewFiles());
  }

  /** Whether a template of the ingredient or of the pantry replaces the default preview page. */
  async hasCustomPage(ingredient: Ingredient): Promise<boolean> {
    return !!(ingredient.entryPoints.preview ?? (await this.compiled.previewFiles()).template);
  }

  /** What `/<name>/assets/<segments>` is, if anything. */
  async asset(ingredient: Ingredient, segments: readonly string[]): Promise<Asset | undefined> {
    const compiled = await codeOrMap(COMPILED_NAME.exec(segments.join('/')), (extension) =>
      this.compiled.ofIngredient(ingredient, extension),
    );
    if (compiled) return compiled;
    // Nothing is compiled, but the pages that show the file reload when it changes, appears or is deleted.
    await this.cache.get(ingredient.name, `assets/${segments.join('/')}`, (track) =>
      publicFileCandidates(ingredient, segments).forEach(track),
    );
    const file = findPublicFile(ingredient, segments);
    return file ? { file } : undefined;
  }

  /** The file of a `roux.preview.static` folder at a site path. Pages reload when it changes. */
  async staticAsset(segments: readonly string[]): Promise<Asset | undefined> {
    const find = (track: Track = () => {}): string | undefined =>
      findStaticFile(declaredStatic(readPackage(this.options, track)), segments, track);
    const file = find();
    if (file) await this.cache.get(SHARED_SCOPE, `static/${segments.join('/')}`, find);
    return file ? { file } : undefined;
  }

  /** All of them, by site path. */
  staticAssets(): [string, Asset][] {
    const files = listStaticFiles(declaredStatic(readPackage(this.options, () => {})));
    return Array.from(files, ([sitePath, file]) => [sitePath, { file }]);
  }

  /** What `/@roux/<name>` is, if previews share it. */
  async sharedAsset(name: string): Promise<Asset | undefined> {
    const asset = this.sharedFiles.get(`${INTERNAL_FOLDER}/${name}`);
    // A symbolic link may have replaced the file.
    if (asset && 'file' in asset)
      return isFile(asset.file) && realPath(asset.file) === asset.file ? asset : undefined;
    const match = /^preview\.(css|js)(\.map)?$/.exec(name);
    return asset ?? codeOrMap(match, (extension) => this.compiled.ofPantry(extension));
  }

  /** Rejects if a style sheet or a script that its preview loads does not compile. */
  async expectCompiled(ingredient: Ingredient): Promise<void> {
    const outcomes = await Promise.allSettled([
      ...OUTPUT_TYPES.map((extension) => this.compiled.ofPantry(extension)),
      ...OUTPUT_TYPES.map((extension) => this.compiled.ofIngredient(ingredient, extension)),
    ]);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  async close(): Promise<void> {
    this.pages.close();
    await this.compiled.close();
  }
}

export function publicAssets(ingredient: Ingredient): Map<string, Asset> {
  return new Map([...listPublicFiles(ingredient)].map(([name, file]) => [name, { file }]));
}

/** `name` is a match with the extension, and then `.map` or nothing. */
async function codeOrMap(
  name: RegExpExecArray | null,
  compile: (extension: OutputType) => Promise<Compiled | undefined>,
): Promise<Asset | undefined> {
  const compiled = name && (await compile(name[1] as OutputType));
  return compiled ? { text: name[2] ? compiled.map : compiled.code } : undefined;
}
