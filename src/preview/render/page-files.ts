// The URLs of the files that a preview page refers to.

import { findAsset, splitAssetName } from '../../assets/asset-names';
import { listPublicFiles, publicFileCandidates } from '../../assets/public-files';
import { urlPathOf } from '../../assets/url-path';
import { declaredStatic } from '../../core/declarations/sources';
import { nearestName } from '../../core/model/hints';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { settingsFor } from '../../core/resolution/resolve-import';
import type { Subject } from '../../examples/example';
import type { Track } from '../../fs/file-cache';
import { readPackage } from './entry-files';
import type { ResolvedOptions } from './options';
import { findStaticFile, withRelativeUrls } from './static-files';
import { assetSitePath, rootFromIngredient, sharedSitePath, type SharedFiles } from './urls';

export class PageFiles {
  /** Those that nothing else publishes, such as another pantry's. */
  readonly files: SharedFiles = new Map();
  readonly #root: string;

  /** @param name That of the page's ingredient. */
  constructor(
    name: string,
    private readonly options: ResolvedOptions,
  ) {
    this.#root = rootFromIngredient(name);
  }

  /** `rouxAsset`, for this page. */
  assetUrls(track: Track): (name: unknown, importer: string) => string {
    const { options } = this;
    return (name, importer) => {
      const { request, fragment } = splitAssetName(name);
      const asset = findAsset(request, settingsFor(importer, options.settings));
      if (!asset) throw new Error(`"${request}" is not in the assets of an ingredient.`);
      const { ingredient, segments, file } = asset;
      publicFileCandidates(ingredient, segments).forEach((candidate) => track(candidate));
      if (!file) {
        const nearest = nearestName(segments.join('/'), listPublicFiles(ingredient).keys());
        const hint =
          nearest && ` Did you mean "${ingredientPathOf(ingredient)}/assets/${nearest}"?`;
        throw new Error(`There is no public file "${request}".${hint ?? ''}`);
      }

      const sitePath =
        ingredient.pantryName === options.name && assetSitePath(ingredient.name, segments);
      return this.#root + urlPathOf(sitePath || this.#share(file)) + fragment;
    };
  }

  /** Points the URLs of static files, and those that the example's format has, into the catalog. */
  async withPublishedUrls(html: string, { fileAt }: Subject, track: Track): Promise<string> {
    const folders = declaredStatic(readPackage(this.options, track));
    if (!fileAt && folders.length === 0) return html;
    return withRelativeUrls(html, this.#root, async (segments) => {
      const url = segments.join('/');
      if (findStaticFile(folders, segments, track)) return url;
      const file = await fileAt?.(url);
      if (file) track(file);
      return file && this.#share(file);
    });
  }

  #share(file: string): string {
    const sitePath = sharedSitePath(file, this.options);
    this.files.set(sitePath, { file });
    return sitePath;
  }
}
