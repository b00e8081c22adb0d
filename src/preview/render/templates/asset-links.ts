// What `rouxAsset` gives in a catalog.

import { settingsFor } from '../../../core/resolution/resolve-import';
import { findAsset, splitAssetName } from '../../../assets/asset-names';
import { listPublicFiles, publicFileCandidates } from '../../../assets/public-files';
import { urlPathOf } from '../../../assets/url-path';
import { nearestName } from '../../../core/model/hints';
import { ingredientPathOf } from '../../../core/model/ingredient-path';
import type { Project } from '../project';
import type { Track } from '../outputs';
import { assetWayOf, sharedWayOf, type SharedFiles } from '../published';
import { rootFromIngredient } from '../urls';
import type { AssetLinker } from './templates';

/** For the pages of the ingredient `name`. A file of another pantry is added to `files`. */
export function assetLinker(
  name: string,
  files: SharedFiles,
  project: Project,
  track: Track,
): AssetLinker {
  return (given, from) => {
    const { request, fragment } = splitAssetName(given);
    const asset = findAsset(request, settingsFor(from, project.settings));
    if (!asset) throw new Error(`"${request}" does not lead into the assets of an ingredient.`);
    const { ingredient, way, file } = asset;
    publicFileCandidates(ingredient, way).forEach(track);
    if (!file) {
      const nearest = nearestName(way.join('/'), listPublicFiles(ingredient).keys());
      const hint = nearest && ` Did you mean "${ingredientPathOf(ingredient)}/assets/${nearest}"?`;
      throw new Error(`There is no public file "${request}".${hint ?? ''}`);
    }

    let published = ingredient.pantryName === project.name && assetWayOf(ingredient.name, way);
    if (!published) files.set((published = sharedWayOf(file, project)), { file });
    return rootFromIngredient(name) + urlPathOf(published) + fragment;
  };
}
