// The files from which a survey sets out.

import memoize from 'lodash/memoize';
import { declaredHelpers, declaredPreview } from '../../core/declarations/declarations';
import type { PackageRoot } from '../../core/declarations/manifest';
import { entryPointNamesOf } from '../../core/discovery/location';
import { PREVIEW_ENTRY_POINTS } from '../../core/model/entry-points';
import { InvalidPantryError } from '../../core/model/errors';
import { LANGUAGE_OF_ENTRY_POINT, languageOfFile, type Language } from '../../core/model/languages';
import { getOwn } from '../../core/model/collections';
import type { Listings } from './listings';
import type { IngredientNode } from './nodes';
import { isForeignSource } from './source-files';

export interface StartingPoint {
  file: string;
  language: Language | undefined;
}

/** A file that a pantry declares for all of its ingredients. */
export interface SharedFile extends StartingPoint {
  /** The way to its declaration from `roux`. */
  key: 'helpers' | 'preview.styles' | 'preview.script' | 'preview.template';
}

export class StartingPoints {
  readonly #keysOf = memoize((home: PackageRoot | undefined) => [
    ...entryPointNamesOf(home).keys(),
  ]);

  /** Throws for a declaration of the wrong shape. */
  readonly declaredIn = memoize((home: PackageRoot | undefined): SharedFile[] => {
    const { styles, script, template } = declaredPreview(home);
    return [
      ...shared('helpers', declaredHelpers(home), 'javaScript'),
      ...shared('preview.styles', styles, 'sass'),
      ...shared('preview.script', script, 'javaScript'),
      ...shared('preview.template', template, 'handlebars'),
    ];
  });

  constructor(private readonly listings: Listings) {}

  /** By real path: those that an application loads, or else those that a preview does. */
  entryPointsOf(
    { ingredient, folder, packageRoot }: IngredientNode,
    isForPreview: boolean,
  ): StartingPoint[] {
    const points: StartingPoint[] = [];
    for (const key of this.#keysOf(packageRoot)) {
      const filename = getOwn(ingredient.entryPoints, key)?.filename;
      if (!filename || PREVIEW_ENTRY_POINTS.has(key) !== isForPreview) continue;
      const language = LANGUAGE_OF_ENTRY_POINT.get(key) ?? languageOfFile(filename);
      if (!language && !isForeignSource({ file: filename, language })) continue;
      points.push({ file: this.listings.realPathIn(folder, filename), language });
    }
    return points;
  }

  /** The declared files that bear on an ingredient. Another pantry's previews are not shown here. */
  sharedFilesOf({ ingredient: { entryPoints }, packageRoot, isOwn }: IngredientNode): SharedFile[] {
    const files = isOwn ? this.declaredIn(packageRoot) : othersHelpers(packageRoot);
    return files.filter(({ key }) =>
      key === 'helpers'
        ? (entryPoints.handlebars ?? entryPoints.preview)
        : key !== 'preview.template' || !entryPoints.preview,
    );
  }
}

function shared(
  key: SharedFile['key'],
  file: string | undefined,
  language: Language,
): SharedFile[] {
  return file === undefined ? [] : [{ key, file, language }];
}

/** Another package's faults are for its own check to report. */
function othersHelpers(home: PackageRoot | undefined): SharedFile[] {
  try {
    return shared('helpers', declaredHelpers(home), 'javaScript');
  } catch (error) {
    if (error instanceof InvalidPantryError) return [];
    throw error;
  }
}
