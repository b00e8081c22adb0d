// The files that the module graph starts from: entry points, and the files that a pantry declares.

import memoize from 'lodash/memoize';
import { declaredHelpers, declaredPreview } from '../../core/declarations/declarations';
import type { PackageRoot } from '../../core/declarations/manifest';
import { entryPointNamesOf } from '../../core/discovery/location';
import { getOwn } from '../../core/model/collections';
import { PREVIEW_ENTRY_POINTS } from '../../core/model/entry-points';
import { InvalidPantryError } from '../../core/model/errors';
import type { Listings } from '../../fs/listings';
import {
  isUnsupportedSource,
  languageOfEntryPoint,
  languageOfFile,
  templateOf,
  type Language,
} from '../../languages';
import type { IngredientNode } from './nodes';

export interface StartingPoint {
  file: string;
  language: Language | undefined;
}

/** Each declaration that names a file, with the entry point whose language that file has. */
const SHARED_FILES = {
  helpers: 'javaScript',
  'preview.styles': 'sass',
  'preview.script': 'javaScript',
  'preview.template': 'preview',
};

/** A file that a pantry declares for all of its ingredients. */
export interface SharedFile extends StartingPoint {
  /** Its declaration's key, under `roux`. */
  key: keyof typeof SHARED_FILES;
}

export class StartingPoints {
  readonly #namesOf = memoize(entryPointNamesOf);

  /** Throws for a declaration of the wrong shape. */
  readonly declaredIn = memoize((packageRoot: PackageRoot | undefined): SharedFile[] => {
    const { styles, script, template } = declaredPreview(packageRoot);
    return [
      ...shared('helpers', declaredHelpers(packageRoot)),
      ...shared('preview.styles', styles),
      ...shared('preview.script', script),
      ...shared('preview.template', template),
    ];
  });

  constructor(private readonly listings: Listings) {}

  /** The real paths of the entry points that an application's build loads, or that only a preview does. */
  entryPointsOf(node: IngredientNode, loadedBy: 'build' | 'preview'): StartingPoint[] {
    const points: StartingPoint[] = [];
    for (const key of this.#namesOf(node.packageRoot).keys()) {
      const filename = getOwn(node.ingredient.entryPoints, key)?.filename;
      if (!filename || PREVIEW_ENTRY_POINTS.has(key) !== (loadedBy === 'preview')) continue;
      const language = languageOfEntryPoint(key) ?? languageOfFile(filename);
      if (!language && !isUnsupportedSource(filename, language)) continue;
      points.push({ file: this.listings.realPathIn(node.folder, filename), language });
    }
    return points;
  }

  /** The declared files that affect an ingredient. For another pantry's, that is only its helpers. */
  sharedFilesOf({ ingredient, packageRoot, isOwn }: IngredientNode): SharedFile[] {
    const { preview } = ingredient.entryPoints;
    const files = isOwn ? this.declaredIn(packageRoot) : otherPantrysHelpers(packageRoot);
    return files.filter(({ key }) =>
      key === 'helpers'
        ? (templateOf(ingredient) ?? preview)
        : key !== 'preview.template' || !preview,
    );
  }
}

function shared(key: SharedFile['key'], file: string | undefined): SharedFile[] {
  return file ? [{ key, file, language: languageOfEntryPoint(SHARED_FILES[key]) }] : [];
}

/** An invalid declaration there is for that pantry's own check to report. */
function otherPantrysHelpers(packageRoot: PackageRoot | undefined): SharedFile[] {
  try {
    return shared('helpers', declaredHelpers(packageRoot));
  } catch (error) {
    if (error instanceof InvalidPantryError) return [];
    throw error;
  }
}
